"""Names for the types that the mathematics passes around."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Labels = NDArray[np.intp]
Mask = NDArray[np.bool_]

# Called with (done, total). Raising from it cancels the work.
Progress = Callable[[int, int], None]
