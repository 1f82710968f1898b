"""The Dolph-Chebyshev array (chapter 4)."""

import numpy as np

from ..core import checks
from ..core.linear import LinearArray


def chebyshev(n: int, *, sll_db: float, spacing: float = 0.5) -> LinearArray:
    """The narrowest beam for a sidelobe level."""
    n = checks.count("n", n, 2)
    ratio = 10 ** (checks.depth_db("sll_db", sll_db) / 20)
    x0 = np.cosh(np.arccosh(ratio) / (n - 1))
    psi = 2 * np.pi * np.arange(n) / n
    samples = np.cos((n - 1) * np.arccos(x0 * np.cos(psi / 2) + 0j)).real
    weights = np.fft.fft(samples * np.exp(0.5j * (n - 1) * psi)).real
    return LinearArray(weights / np.abs(weights).max(), spacing)
