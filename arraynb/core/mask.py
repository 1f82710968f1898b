"""Mask: the limits that a pattern must keep."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from . import checks
from .linear import LinearArray, to_db


class Region(NamedTuple):
    """One row of a mask. Levels are in dB from the peak, so never positive."""

    from_deg: float
    to_deg: float
    max_db: float
    min_db: float | None = None


class Mask:
    """Upper and lower limits on a pattern, in dB from its peak.

    Parameters
    ----------
    regions : list of tuples
        Each is ``(from_deg, to_deg, max_db)`` or ``(from_deg, to_deg, max_db, min_db)``. Regions
        may overlap, and the strictest limit then holds. A `max_db` of 0 always holds.

    Examples
    --------
    >>> mask = an.Mask([(-90, -10, -30), (10, 90, -30)])
    >>> round(mask.margin_db(an.chebyshev(21, sll_db=-35)), 3)
    5.0
    """

    def __init__(self, regions: Iterable[Sequence[float | None]]) -> None:
        if isinstance(regions, str) or not np.iterable(regions):
            raise ValueError(f"regions must be a list of tuples, not {regions!r}")
        self._regions = tuple(_region(f"regions[{i}]", row) for i, row in enumerate(regions))
        if not any(r.max_db < 0 or r.min_db is not None for r in self._regions):
            raise ValueError("regions must set a limit: a max_db below 0, or a min_db")

    @property
    def regions(self) -> tuple[Region, ...]:
        """The rows, as named tuples of `from_deg`, `to_deg`, `max_db` and `min_db`."""
        return self._regions

    def margin_db(self, array: LinearArray) -> float:
        """The least room that the continuous pattern leaves to any limit; negative if broken."""
        lobes = checks.instance("array", array, LinearArray)._lobes
        margins = []
        for region in self._regions:
            low, high = (math.sin(math.radians(angle)) for angle in region[:2])
            least, greatest = to_db(lobes.extremes(low, high))
            if region.max_db < 0:
                margins.append(region.max_db - greatest)
            if region.min_db is not None:
                margins.append(least - region.min_db)
        return float(min(margins))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Mask) and self._regions == other._regions

    def __hash__(self) -> int:
        return hash(self._regions)

    def __repr__(self) -> str:
        rows = (", ".join(f"{v:zg}" for v in r if v is not None) for r in self._regions)
        return f"Mask([{', '.join(f'({row})' for row in rows)}])"


def _region(name: str, given: Any) -> Region:
    row = tuple(given) if np.iterable(given) and not isinstance(given, str) else ()
    if len(row) not in (3, 4):
        raise ValueError(f"{name} must be (from_deg, to_deg, max_db[, min_db]), not {given!r}")
    start, stop = checks.angle(f"{name} from_deg", row[0]), checks.angle(f"{name} to_deg", row[1])
    if start > stop:
        raise ValueError(f"{name} runs backwards: from_deg {start:g} is above to_deg {stop:g}")
    upper = checks.real(f"{name} max_db", row[2], -checks.MAX_DEPTH_DB, 0)
    if len(row) == 3 or row[3] is None:
        return Region(start, stop, upper)
    lower = checks.real(f"{name} min_db", row[3], -checks.MAX_DEPTH_DB, upper)
    return Region(start, stop, upper, lower)
