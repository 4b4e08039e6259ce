"""Algorithm 1 of the paper: cross approximation with complete pivoting.

`eliminate` searches every entry, whatever the class of the matrix, so the claims about classes
may use it. `eliminate_on_diagonal` relies on those claims.
"""

from certify.algorithms.cross.blocks import eliminate, follow
from certify.algorithms.cross.diagonal import DiagonalRun, eliminate_on_diagonal
from certify.algorithms.cross.run import Run
from certify.algorithms.cross.stepwise import every_tie_break

__all__ = ["DiagonalRun", "Run", "eliminate", "eliminate_on_diagonal", "every_tie_break", "follow"]
