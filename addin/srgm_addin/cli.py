"""The `srgm` command. Each command imports what it needs, so that `--help` answers at once."""

import contextlib
import inspect
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from srgm_addin import __version__, startup
from srgm_addin.cells import Refusal
from srgm_addin.settings import SETTINGS

app = typer.Typer(
    help="Go or not yet for a release, the chance of making the ship date, and the faults still to come.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)

Output = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="FILE.xlsx", help="Where to write the workbook.")
]
AsJson = Annotated[
    bool, typer.Option("--json", help="Print only JSON. A report is then written only with -o.")
]


def _with_settings(command: Callable[..., None]) -> Callable[..., None]:
    """Give the command an option for every setting, in place of its `**options`."""
    own = [item for item in inspect.signature(command).parameters.values() if item.kind != item.VAR_KEYWORD]
    for setting in SETTINGS.values():
        option = typer.Option(
            setting.flag,
            metavar="|".join(setting.choices) or "VALUE",
            help=f"{setting.help} Default: {setting.default}.",
        )
        kind = list[str] | None if setting.kind in ("filters", "blocking") else str | None
        own.append(
            inspect.Parameter(
                setting.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind, option]
            )
        )
    command.__signature__ = inspect.Signature(own)  # type: ignore[attr-defined]
    command.__annotations__ = {item.name: item.annotation for item in own}
    return command


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"srgm {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


@app.command()
@_with_settings
def analyze(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A workbook, a text file, or a folder of JUnit XML.")
    ],
    output: Output = None,
    as_json: AsJson = False,
    gate: Annotated[
        bool,
        typer.Option("--gate", help="Exit with status 1 unless the decision is go, for a build pipeline."),
    ] = False,
    **options: Any,
) -> None:
    """Analyse a file of faults, and write FILE-report.xlsx beside it.

    Each option below is also a row of the Settings sheet; the option wins.
    """
    is_go = _analyze(file, output or (None if as_json else _report_beside(file)), as_json, options)
    if gate and not is_go:
        raise typer.Exit(1)


def _report_beside(file: Path) -> Path:
    if file.is_dir():
        return Path(f"{file.resolve()}-report.xlsx")
    return file.with_name(f"{file.stem}-report.xlsx")


@app.command()
def demo(output: Output = None, as_json: AsJson = False) -> None:
    """Decide on a made-up release from its tracker's export, and write srgm-demo-report.xlsx."""
    from srgm_addin.demo import CRITERIA, write_export

    with tempfile.TemporaryDirectory() as folder:
        example = Path(folder, "made-up-defects.csv")
        write_export(example)
        _analyze(example, output or (None if as_json else Path("srgm-demo-report.xlsx")), as_json, CRITERIA)


def _analyze(file: Path, output: Path | None, as_json: bool, options: dict[str, Any]) -> bool:
    """Whether the decision is go."""
    startup.load_numpy()
    startup.load_special()
    from rich.console import Console

    from srgm_addin import analysis
    from srgm_addin.reading import read_file
    from srgm_addin.report.as_json import to_json
    from srgm_addin.report.sheets import build_report
    from srgm_addin.report.terminal import show_summary
    from srgm_addin.report.xlsx import write_report

    _check_workbook_name(output)
    with _progress_bar() as progress:
        reading = read_file(file, {name: value for name, value in options.items() if value is not None})
        result = analysis.analyze(reading, progress)
        document = to_json(result) if as_json else None
        if output:
            write_report(build_report(result), output, source=file)
    if document:
        typer.echo(document)
    else:
        show_summary(Console(), result)
        typer.echo(f"\nReport written to {output}")
    return result.decision.state == analysis.DecisionState.GO


def _check_workbook_name(path: Path | None) -> None:
    if path and path.suffix.lower() != ".xlsx":
        raise Refusal(f"{path} would hold an Excel workbook, so give it a name that ends in .xlsx.")


@contextlib.contextmanager
def _progress_bar() -> Iterator[Callable[[str, float], None] | None]:
    """Drawn on a terminal only, and gone when the work is done."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    columns = BarColumn(), TaskProgressColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Reading", total=1)
        yield lambda text, share: bar.update(task, description=text, completed=share)


@app.command()
def new(
    template: Annotated[
        str, typer.Argument(metavar="[TEMPLATE]", help="counts, times, log, runs, covariates or live.")
    ] = "counts",
    output: Output = None,
) -> None:
    """Write a workbook to fill in, srgm-TEMPLATE.xlsx. It never replaces a file."""
    from srgm_addin.templates import TEMPLATES, write_template

    name = template.strip().lower()
    if name not in TEMPLATES:
        raise Refusal(f'There is no template "{template}". Choose from {", ".join(TEMPLATES)}.')
    path = output or Path(f"srgm-{name}.xlsx")
    _check_workbook_name(path)
    if path.exists():
        raise Refusal(f"{path} is already there, and may hold your data. Give another name with -o.")
    write_template(name, path)
    typer.echo(f'Wrote {path}. Put your faults on its Data sheet, then run: srgm analyze "{path}"')


@app.command()
def models(
    group: Annotated[
        str | None, typer.Argument(metavar="[GROUP]", help="Only this group, such as srats.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print only JSON, with the formulas too.")] = False,
) -> None:
    """List the models."""
    import json

    from rich.console import Console

    from srgm_addin.reading import parse_setting
    from srgm_addin.report.terminal import show_table
    from srgm_addin.tables.models import catalogue_table

    table = catalogue_table(parse_setting("models", group) if group else None)
    if as_json:
        typer.echo(json.dumps(table.records()))
    else:
        show_table(Console(), table.only("model", "name", "groups", "aliases"))


@app.command()
def install(
    calc: Annotated[bool, typer.Option("--calc", help="For LibreOffice Calc, not Excel.")] = False,
    to: Annotated[Path | None, typer.Option(metavar="FOLDER", help="Only write the add-in there.")] = None,
    lite: Annotated[
        bool, typer.Option("--lite", help="Write a workbook for xlwings Lite: Excel on a Mac or the web.")
    ] = False,
    wheel_url: Annotated[
        str | None, typer.Option(metavar="URL", help="With --lite: load srgm from a wheel that you host.")
    ] = None,
) -> None:
    """Add the formulas and buttons to Excel or Calc. Run it again to upgrade."""
    from srgm_addin import installing

    if lite and calc:
        raise Refusal("--lite is for Excel and --calc is for LibreOffice. Give one of them.")
    if wheel_url is not None and not lite:
        raise Refusal("--wheel-url works only with --lite. Add --lite, or leave it out.")
    typer.echo("\n".join(installing.install_lite(to, wheel_url) if lite else installing.install(calc, to)))


@app.command()
def uninstall() -> None:
    """Remove all that `srgm install` put in place."""
    from srgm_addin import installing

    typer.echo("\n".join(installing.uninstall()))


@app.command()
def doctor() -> None:
    """Check the installation, and say how to fix any problem."""
    from srgm_addin import installing

    checks = installing.doctor()
    for check in checks:
        typer.echo(f"{check.label:4}  {check.name}: {check.detail}")
        if check.remedy:
            typer.echo(f"      {check.remedy}")
    if not all(check.ok for check in checks):
        raise typer.Exit(1)


def main() -> None:
    startup.tune_process()
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a legacy code page must not turn a column's name into a crash
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="srgm")
    except Refusal as refusal:
        typer.echo(str(refusal), err=True)
        sys.exit(2)
