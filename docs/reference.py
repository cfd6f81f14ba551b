"""Rewrite the manual's reference tables from the registries and docstrings:  python docs/reference.py

A table lies between `<!-- table: NAME -->` and `<!-- end -->`. A test fails when one is out of date.
"""

import inspect
import re
import textwrap
from functools import cached_property
from pathlib import Path

import srgm_engine
from srgm_addin.functions import FUNCTIONS
from srgm_addin.settings import SETTINGS
from srgm_addin.tables.models import catalogue_table

DOCS = Path(__file__).parent
BUILT = ("ztp:", "zip:", "poisson:", "hazards:")  # models made from another, whose rule the page gives once


def _markdown(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


def functions():
    rows = []
    for function in FUNCTIONS.values():
        names = (f"[{item.name}]" if item.optional else item.name for item in function.arguments)
        rows.append([f"`{function.name}({', '.join(names)})`", function.help])
    return _markdown(["Function", "Gives"], rows)


def arguments():
    helps = {item.name: item.help for function in FUNCTIONS.values() for item in function.arguments}
    rows = [[f"`{name}`", text] for name, text in helps.items() if name not in SETTINGS]
    return _markdown(["Argument", "Meaning"], rows)


def settings():
    rows = [
        [
            item.label,
            " ".join([item.help, ", ".join(f"`{c}`" for c in item.choices)]).strip(),
            item.default,
        ]
        for item in SETTINGS.values()
    ]
    return _markdown(["Setting", "Meaning", "Left blank"], rows)


def models():
    """A table for each group. A model of several groups has its row in the first."""
    listed = [row for row in catalogue_table().records() if not row["model"].startswith(BUILT)]
    groups = {row["model"]: row["groups"].split(", ") for row in listed}
    parts = []
    for group in dict.fromkeys(names[0] for names in groups.values()):
        rows = [
            [
                f"`{row['model']}`",
                ", ".join(filter(None, [row["name"], row["aliases"]])),
                f"`{row['formula']}`",
            ]
            for row in listed
            if groups[row["model"]][0] == group
        ]
        parts += [f"### Group `{group}`", _markdown(["Id", "Names", "Curve"], rows)]
        if others := [f"`{model}`" for model, names in groups.items() if group in names[1:]]:
            parts.append(f"This group also has {', '.join(others)}.")
    return "\n\n".join(parts)


def sections(docstring):
    """A NumPy-style docstring as its opening text, under "", and the text under each heading."""
    opening, *rest = re.split(r"^(\w[\w ]*)\n-{3,}\n", docstring, flags=re.MULTILINE)
    return {"": opening.strip(), **{title: text.strip() for title, text in zip(rest[::2], rest[1::2])}}


def entries(section):
    """The name, type and description of each entry in a section such as Parameters."""
    for heading, description in re.findall(r"^(\S.*)((?:\n .*)*)", section, re.MULTILINE):
        name, _, kind = heading.partition(" : ")
        yield name, kind, " ".join(description.split())


def _list(section):
    return "\n".join(
        f"- `{name}`{f' ({kind})' if kind else ''}{f': {text}' if text else ''}"
        for name, kind, text in entries(section)
    )


def _docstring(item):
    parts = []
    for title, text in sections(inspect.getdoc(item)).items():
        if title == "Examples":
            parts.append(f"```pycon\n{text}\n```")
        elif title in ("Parameters", "Returns", "Raises", "Attributes"):
            parts.append(f"{title}:\n\n{_list(text)}")
        else:
            parts.append(text)
    return "\n\n".join(parts)


def _call(name, function):
    signature = inspect.signature(function)
    given = [
        item.replace(annotation=item.empty) for item in signature.parameters.values() if item.name != "self"
    ]
    return f"`{name}{inspect.Signature(given)}`"


def _members(kind):
    """The documented methods and properties that a class has from srgm, but not from another export."""
    own = [base for base in kind.__mro__ if base is kind or base.__name__ not in srgm_engine.__all__]
    names = (name for base in own if base.__module__.startswith("srgm") for name in vars(base))
    for name in dict.fromkeys(name for name in names if not name.startswith("_")):
        member = getattr(kind, name)
        if inspect.isroutine(member) and not isinstance(member, cached_property):
            title = _call(name, member)
        elif isinstance(member, property | cached_property):
            title = f"`{name}`"
        else:
            continue
        if inspect.getdoc(member):
            yield f"- {title}: " + textwrap.indent(_docstring(member), "  ").lstrip()


def exports(is_wanted):
    named = ((name, getattr(srgm_engine, name)) for name in srgm_engine.__all__)
    return {name: item for name, item in named if is_wanted(item) and item.__module__.startswith("srgm")}


def api():
    functions = exports(lambda item: inspect.isfunction(inspect.unwrap(item)))
    parts = ["## Functions"]
    for name, function in functions.items():
        parts += [f"### {name}", _call(name, function), _docstring(function)]
    parts.append("## Classes")
    for name, kind in exports(inspect.isclass).items():
        parts += [f"### {name}", _docstring(kind)]
        if members := "\n".join(_members(kind)):
            parts.append(f"Methods and properties:\n\n{members}")
    return "\n\n".join([*parts, "## Constants and types", _list(sections(srgm_engine.__doc__)["Attributes"])])


TABLES = {table.__name__: table for table in (functions, arguments, settings, models, api)}


def current(text):
    """The page with its tables as the registries now have them."""
    pattern = re.compile(r"<!-- table: (\w+) -->.*?<!-- end -->", re.DOTALL)
    return pattern.sub(lambda found: f"<!-- table: {found[1]} -->\n{TABLES[found[1]]()}\n<!-- end -->", text)


if __name__ == "__main__":
    for page in DOCS.glob("*.md"):
        text = page.read_text(encoding="utf-8")
        if current(text) != text:
            page.write_text(current(text), encoding="utf-8")
