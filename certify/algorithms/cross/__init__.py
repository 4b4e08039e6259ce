"""Algorithm 1 of the paper: cross approximation with complete pivoting."""

from certify.algorithms.cross.run import Run
from certify.algorithms.cross.stepwise import eliminate, every_tie_break, follow

__all__ = ["Run", "eliminate", "every_tie_break", "follow"]
