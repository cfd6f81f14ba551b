"""What the reader hands on: the data, the settings and an account of how they were read."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from srgm_addin.reading.axis import TimeAxis
from srgm_addin.reading.background import Background
from srgm_addin.reading.closures import Closures
from srgm_addin.reading.context import Doubt, ReadContext
from srgm_addin.reading.series.base import FaultSeries
from srgm_addin.settings import Settings
from srgm_engine import FaultData

__all__ = ["Account", "Reading", "Series", "TimeAxis"]

Account, Series = ReadContext, FaultSeries  # their names in version 0.1.0


@dataclass(frozen=True)
class Reading:
    """Fault data, with the settings in force and a record of how the data were read.

    Attributes
    ----------
    data : FaultData
    settings : Settings
    axis : TimeAxis
        The unit of the data's time, and its place in the calendar.
    layout : str
        One of the Layout setting's values.
    source : str
        One sentence: the sheet, cells and columns, and how many rows were used.
    notes : tuple of str
        What was left out or assumed.
    warnings : tuple of str
        What the user should check. A report shows these prominently.
    groups : mapping of str to FaultData
        The data for each value of the By column.
    labels : tuple of str
        Each row's group, where a row is one failure or one run.
    background : Background
        Earlier releases, the test effort, new builds and gaps.
    ship_time : float or None
        The Ship date, as a time on the data's axis.
    closures : Closures or None
        Which faults are open, and when the others were closed. None where the data do not say.
    offset : float
        The user's number for time 0: 13, if the first week is called week 14.
    doubts : tuple of Doubt
        What must be settled before these data can give a go.
    """

    data: FaultData
    settings: Settings
    axis: TimeAxis
    layout: str
    source: str
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    groups: Mapping[str, FaultData] = field(default_factory=dict)
    labels: tuple[str, ...] = ()
    background: Background = Background()
    ship_time: float | None = None
    closures: Closures | None = None
    offset: float = 0.0
    doubts: tuple[Doubt, ...] = ()
