"""Every model, by id, by its other names and by group."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable, Mapping
from functools import lru_cache
from types import MappingProxyType

from srgm_engine.models import (
    classic,
    compound,
    covariate,
    pham,
    phase_type,
    runs,
    srats,
    times_only,
    weibull,
)
from srgm_engine.models.model import Customary, Model, plain_name
from srgm_engine.models.paper_names import PAPER_GROUPS, PAPER_NAMES, numbered, without_ending

_FAMILIES = [
    module.FAMILY
    for module in (srats, classic, weibull, compound, pham, runs, phase_type, times_only, covariate)
]
_DEFAULT_GROUPS = ("srats", "classic", "weibull", "ztp")

CATALOGUE: Mapping[str, Model] = MappingProxyType(
    {model.id: model for family in _FAMILIES for model in family.models}
)


def _groups() -> dict[str, tuple[str, ...]]:
    groups = {name: ids for family in _FAMILIES for name, ids in family.groups.items()}
    groups["default"] = tuple(dict.fromkeys(id for name in _DEFAULT_GROUPS for id in groups[name]))
    likely = (id for id in groups["pham"] if "mle" in CATALOGUE[id].methods)
    groups["all"] = tuple(dict.fromkeys([*groups["default"], *groups["zip"], *likely]))
    return groups


GROUPS: Mapping[str, tuple[str, ...]] = MappingProxyType(_groups())


_NAMES = {
    name: model
    for model in CATALOGUE.values()
    for name in (model.id, model.name, *model.aliases, *model.customary)
}
_BY_NAME = {plain_name(name): model for name, model in _NAMES.items()}
_BY_GROUP = {plain_name(name): ids for name, ids in GROUPS.items()}
_BY_GROUP |= {plain_name(name): members for name, members in PAPER_GROUPS.items()}
_BY_PAPER_NAME = {plain_name(name): usual for name, usual in PAPER_NAMES.items()}


def _usual_name(name: str) -> str:
    """The catalogue's name for one that a paper uses. Any other name is returned as it is."""
    for spelling in (numbered(name, "counts"), without_ending(name)):
        if plain_name(spelling) in _BY_NAME:
            return spelling
        if usual := _BY_PAPER_NAME.get(plain_name(spelling)):
            return usual
    return name


@lru_cache(maxsize=1024)
def lookup(name: str) -> Model:
    """Find a model by any of its names. Letter case, spaces and dashes do not matter.

    Parameters
    ----------
    name : str
        An id, a full name or an alias, or a built name such as "ztp:gamma" or "cf1:4".

    Returns
    -------
    Model
        Its `id`, `name`, `formula`, `parameters` and `aliases` describe it.

    Raises
    ------
    ValueError
        If there is no such model. The message suggests the nearest name.

    Examples
    --------
    >>> srgm.lookup("Goel-Okumoto").id
    'exp'
    """
    if model := _BY_NAME.get(plain_name(_usual_name(name))):
        return model
    for family in _FAMILIES:
        if model := family.derive(name.strip(), lookup):
            return model
    if members := _members(name):
        raise ValueError(f'"{name}" is a group of models. Name one model, such as {members[0]}.')
    known = {plain_name(known): known for known in reversed([*_NAMES, *PAPER_NAMES, *GROUPS])}
    close = difflib.get_close_matches(plain_name(name), known, n=1)
    hint = f'Did you mean "{known[close[0]]}"?' if close else "`srgm models` and SRGM_MODELS() list them."
    raise ValueError(f'There is no model "{name}". {hint}')


@lru_cache(maxsize=1024)
def customary(name: str) -> Customary | None:
    """The parameters that are customary under this name, if it has its own."""
    usual = plain_name(_usual_name(name))
    return next((show for alias, show in lookup(name).customary.items() if plain_name(alias) == usual), None)


def select(
    names: str | Iterable[str] | None = None, kind: str = "counts", method: str | None = None
) -> tuple[str, ...]:
    """Turn groups and models into one list that has each model once.

    Parameters
    ----------
    names : str or iterable of str, optional
        Models or groups, which may be separated by commas. By default, the group "default".
    kind : {"counts", "times", "runs"}
        The kind of data. For test runs, "default" and "all" mean the group "runs".
    method : str, optional
        "default" and "all" leave out the models that this method cannot fit, if it can fit any.

    Returns
    -------
    tuple of str
        Ids. A model keeps the name it was asked by where that name has its own parameters.

    Examples
    --------
    >>> srgm.select("GO, exp, Duane")
    ('exp', 'power')
    """
    chosen: dict[str, str] = {}
    for name in _split("default" if names is None else names):
        for member in _standard(name, kind, method) or _members(name) or (numbered(name, kind),):
            id = lookup(member).id
            chosen[id] = member if customary(member) else chosen.get(id, id)
    if not chosen:
        raise ValueError("Name at least one model or group.")
    return tuple(chosen.values())


def _standard(name: str, kind: str, method: str | None) -> tuple[str, ...]:
    if plain_name(name) not in ("default", "all"):
        return ()
    members, method = (
        GROUPS["runs" if kind == "runs" else plain_name(name)],
        (method or "mle").strip().lower(),
    )
    return tuple(id for id in members if method in lookup(id).methods_for(kind)) or members


def _members(name: str) -> tuple[str, ...] | None:
    return _BY_GROUP.get(plain_name(name)) or next(
        filter(None, (family.expand(name) for family in _FAMILIES)), None
    )


def _split(names: str | Iterable[str]) -> list[str]:
    texts = [names] if isinstance(names, str) else names
    return [name.strip() for text in texts for name in re.split("[,;]", text) if name.strip()]
