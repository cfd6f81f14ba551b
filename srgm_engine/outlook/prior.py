"""What is assumed about a project before its data are seen."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Prior:
    """The forecast's constants. benchmarks/forecast_constants.py learns ten of them from public projects.

    Times are shares of the testing so far, and spreads are on the scale of natural logarithms.
    """

    curve_chance: float = 0.01
    """The chance that a fall of one standard deviation is real, in data without bursts."""

    wander: float = 1.85
    """The spread of the scenarios' memories: how much they differ on what counts as recent."""

    noise: float = 26.0
    """The variance of a short window's bursts, for each unit of burstiness."""

    slope: float = 1.0
    """The share of a smooth fall's slope that goes on, on average."""

    easing: float = 0.746
    """How far a clearly falling rate drops below its recent level, on average."""

    easing_time: float = 0.055
    """The time that half of the drop still ahead takes."""

    pause: float = 0.12
    """The wait until half of the late faults' rate has appeared."""

    spread: float = 0.131
    """The scale of an unforeseen rise in the rate over as much testing again."""

    recency: float = 7.42
    """The median power of time by which a scenario weighs the faults."""

    evidence: float = 1.73
    """How fast belief in a fall grows with its significance."""

    unsteadiness: float = 13.9
    """How much bursts add to the log odds that the rate has changed."""

    slope_faults: float = 30.0
    """The number of faults at which half of the measured slope is believed, in data without bursts."""

    slope_bursts: float = 3.5
    """How much bursts add to the logarithm of that number."""

    rise_time: float = 0.3
    """The time in which half of a rate's excess over its average fades, in the median scenario."""

    fading: float = 0.1
    """The power of time by which a rate fades in the long run, on average."""

    late_faults: float = 5.36
    """The scale of the rate of late faults: those in parts that testing has not reached yet."""

    late_spread: float = 0.35
    """The spread of that rate."""

    smooth_spread: float = 1.0
    """The factor on the unforeseen change in smooth data."""

    late_time: float = 0.7
    """The time in which the rate of late faults halves."""

    bursty_fading: float = 0.75
    """The factor on `fading` in bursty data, where more bursts are likely to come."""

    few_faults: float = 14.8
    """The number of faults at which `few_fading` is halved."""

    few_fading: float = 5.95
    """What is added to `fading` when the rate rests on very few faults."""

    new_wave: float = 15.3
    """The scale of a new wave of faults, which is large in only a few scenarios."""

    relapse: float = 2.5
    """How much lower the log odds are that a fall will last than that it is real."""

    drop: float = 8.47
    """The scale of an unforeseen drop in the rate, as a multiple of `spread`."""
