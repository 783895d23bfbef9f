"""Sound, with no knowledge of Chinese: files, energy, cuts and joins."""

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.float32]
"""Mono, with full scale at 1."""
Pcm = NDArray[np.int16]
"""Mono, with full scale at 32768."""
