"""Faults that are found but not yet closed, and a forecast of their number.

Each scenario of the forecast of new faults draws its own closing rate. That allows for the uncertainty of the
estimate, and for a team that speeds up or slows down. A scenario's open faults are today's and the new ones,
minus those that get closed.
"""

from .answers import Backlog, backlog
from .closing import ClosingPrior

__all__ = ["Backlog", "ClosingPrior", "backlog"]
