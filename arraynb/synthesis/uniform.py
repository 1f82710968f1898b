"""Equal amplitudes: broadside, end-fire and Hansen-Woodyard arrays (chapter 2)."""

import numpy as np

from ..core import checks
from ..core.linear import LinearArray


def uniform(n: int, *, spacing: float = 0.5) -> LinearArray:
    """A broadside array of equal weights."""
    return LinearArray(np.ones(checks.count("n", n)), spacing)


def endfire(n: int, *, spacing: float = 0.25) -> LinearArray:
    """A uniform array steered along its axis, to +90°."""
    return uniform(n, spacing=spacing).steer(90)


def hansen_woodyard(n: int, *, spacing: float = 0.25) -> LinearArray:
    """An end-fire array with an extra lag of π/n from each element to the next."""
    ordinary = endfire(n, spacing=spacing)
    extra_lag = np.pi / n * (np.arange(n) - (n - 1) / 2)
    return LinearArray(ordinary.weights * np.exp(-1j * extra_lag), spacing, look_deg=90)
