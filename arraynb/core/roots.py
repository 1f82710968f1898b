"""The roots of an array's polynomial."""

import numpy as np

from .checks import Complexes

MAX_ELEMENTS = 2048  # the eigenvalue problem is cubic


def polynomial_roots(weights: Complexes) -> Complexes:
    """The roots of Σ wₙ zⁿ, in order of their angle from 0 to 2π."""
    if len(weights) > MAX_ELEMENTS:
        raise ValueError(f"weights may number at most {MAX_ELEMENTS:,} for zeros to be found")
    roots = np.roots(weights[::-1] / np.abs(weights).max()).astype(complex)
    return roots[np.argsort(np.angle(roots) % (2 * np.pi))]
