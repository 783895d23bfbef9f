"""Signal processing that knows no Chinese: sound files, analysis, joins and pitch changes."""

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float32]
"""Mono floating-point samples, with full scale at 1."""
Pcm = NDArray[np.int16]
"""Mono 16-bit samples, with full scale at 32768."""
