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


def weights_from_zeros(zeros: Complexes) -> Complexes:
    """The weights whose polynomial has these zeros, scaled so that the largest is 1 in size.

    Multiplying the factors out loses every digit from about 70 zeros on. Their product at a point
    loses none, and n such samples round the unit circle are the inverse DFT of the n weights.
    Each weight is right to about n times 1e-16 of the largest, and the last is real and positive.
    The time grows as n², and the memory as n.
    """
    n = len(zeros) + 1
    z = np.exp(2j * np.pi * np.arange(n) / n)
    log_size, phase = np.zeros(n), np.zeros(n)  # logarithms, so that no product can overflow
    with np.errstate(divide="ignore"):  # a sample may fall on a zero
        for zero in zeros:
            log_size += np.log(np.abs(z - zero) / max(1, abs(zero)))
            phase = (phase + np.angle(z - zero)) % (2 * np.pi)
    weights = np.fft.fft(np.exp(log_size - log_size.max() + 1j * phase))
    return weights / np.abs(weights).max()
