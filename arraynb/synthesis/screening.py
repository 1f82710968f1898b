"""Quick tests of a real, symmetric taper, which spare most designs the exact metrics.

Each samples the pattern finely. Only if the samples leave room for a shortfall is it measured.
"""

import math

import numpy as np
from scipy import fft

from ..core.checks import Floats
from ..core.pattern import centred_positions


def sampled_sll_db(weights: Floats, spacing: float, depth_db: float) -> float:
    """The sidelobe level from samples: at most 0.6 dB too low, for lobes near -depth_db."""
    if spacing >= 1:
        return 0.0  # a whole grating lobe
    step, level = _samples(weights, spacing, 8 + depth_db / 8)  # deep first sidelobes are narrow
    level = np.append(level[: math.ceil(1 / step)], abs(_level(weights, spacing, 1)))
    rising = np.diff(level) > 0
    return 20 * math.log10(level[rising.argmax() :].max()) if rising.any() else -math.inf


def sidelobes_surely_met(weights: Floats, spacing: float, depth_db: float) -> bool:
    """True only if no sidelobe is more than 1 dB above -depth_db."""
    return sampled_sll_db(weights, spacing, depth_db) <= 0.3 - depth_db


def width_surely_met(weights: Floats, spacing: float, width_deg: float, fraction: float) -> bool:
    """True only if the width at this fraction of the peak field is within 10 % of `width_deg`."""
    inner, outer = (math.sin(math.radians(min(k * width_deg, 90))) for k in (0.45, 0.55))
    step, level = _samples(weights, spacing, 8)
    falls_steadily = inner * spacing < 0.5 and (np.diff(level[: int(inner / step) + 1]) < 0).all()
    return bool(falls_steadily) and (
        _level(weights, spacing, inner) > fraction >= _level(weights, spacing, outer)
    )


def _samples(weights: Floats, spacing: float, per_lobe: float) -> tuple[float, Floats]:
    """A step in u, and |F(u) / F(0)| at that step over half a period."""
    size = 2 * fft.next_fast_len(max(math.ceil(per_lobe * len(weights) / 2), 1024), real=True)
    return 1 / (size * spacing), np.abs(fft.rfft(weights / weights.sum(), size))


def _level(weights: Floats, spacing: float, u: float) -> float:
    """F(u) / F(0), with its sign."""
    phases = 2 * np.pi * u * centred_positions(len(weights), spacing)
    return float(weights @ np.cos(phases) / weights.sum())
