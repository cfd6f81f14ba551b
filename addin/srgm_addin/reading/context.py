"""What every step of a reading shares."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from srgm_addin.cells import Address, Refusal
from srgm_addin.settings import SETTINGS, Settings

DOUBT_HEADER = "Not shown because"  # of the column in which a report's Data sheet keeps its doubts


class Doubt(NamedTuple):
    """A question about the data that must be settled before they can give a go."""

    reason: str  # a clause and a remedy, with no full stop. It must fit the decision's line
    spared: frozenset[str] = frozenset()  # the By groups that it is not about


@dataclass
class ReadContext:
    """The settings in force, and what the user must be told, gathered as the reading goes on."""

    settings: Settings
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    cells: Mapping[str, Address] = field(default_factory=dict)  # of the settings that came from a sheet
    doubts: list[Doubt] = field(default_factory=list)

    def refusal(self, setting: str, fault: str) -> Refusal:
        """Of a setting whose value does not fit the data."""
        address = self.cells.get(setting)
        name = f"{SETTINGS[setting].label} in cell {address}" if address else SETTINGS[setting].mention
        return Refusal(f"{name} {fault}", address)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def doubt(self, doubt: Doubt, warning: str) -> None:
        """The warning has the details. It comes first, because the Summary has room for only a few."""
        if doubt not in self.doubts:
            self.doubts.append(doubt)
            self.warnings.insert(0, warning)
