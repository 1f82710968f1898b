"""The binomial array (chapter 3)."""

import numpy as np

from ..core import checks
from ..core.linear import LinearArray


def binomial(n: int, *, spacing: float = 0.5) -> LinearArray:
    """Weights from a row of Pascal's triangle, which put every zero at z = -1."""
    n = checks.count("n", n)
    k = np.arange(n // 2, n - 1)
    half = np.cumprod(np.append(1.0, (n - 1 - k) / (k + 1)))  # outward from the centre
    return LinearArray(np.concatenate([half[::-1][: n // 2], half]), spacing)
