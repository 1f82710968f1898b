"""Static figures of linear arrays."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ..core import checks
from ..core.linear import LinearArray
from ..core.mask import Mask
from . import traces
from .style import GREY, line_style, styled

_KINDS = ("pattern", "polar", "weights", "phase", "zeros")


def plot(
    arrays: Any,
    *,
    kind: str = "pattern",
    ax: Axes | None = None,
    floor_db: float = -60,
    span_deg: tuple[float, float] = (-90, 90),
    mask: Mask | None = None,
) -> Axes:
    """Draw one array, or overlay several. No peak or null falls between the plotted points.

    Parameters
    ----------
    arrays : LinearArray, list or dict
        A dict's keys label the curves.
    kind : str
        "pattern" (dB against angle), "polar", "weights" (amplitudes, the largest as 1), "phase"
        or "zeros".
    ax : matplotlib.axes.Axes
        Where to draw; a new figure if omitted. "polar" needs polar axes. Curves that are already
        there keep their styles, and new ones take the next.
    floor_db : float
        The lowest level shown.
    span_deg : (float, float)
        The range of angles shown.
    mask : Mask
        Limits to draw with a pattern.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> ax = an.plot({"Uniform": an.uniform(16), "Chebyshev": an.chebyshev(16, sll_db=-30)})
    >>> ax.get_ylabel()
    'Pattern (dB)'
    """
    named = traces.labelled(arrays)
    if not named:
        raise ValueError("arrays is empty; it needs at least one array")
    kind = checks.choice("kind", kind, _KINDS)
    floor_db, span_deg = -checks.depth_db("floor_db", floor_db), traces.span(span_deg)
    if mask is not None and kind not in ("pattern", "polar"):
        raise ValueError(f"mask is drawn only with kind 'pattern' or 'polar', not {kind!r}")
    limits = None if mask is None else traces.limits(mask)
    with styled():
        ax = _axes(ax, kind)
        first = sum(line.get_gid() == "array" for line in ax.lines)
        for i, (label, array) in enumerate(named.items(), first):
            x, y, style = _points(array, kind, floor_db, span_deg)
            ax.plot(x, y, label=label, gid="array", **line_style(i, style))
        if limits is not None:
            _draw_limits(ax, *limits, floor_db)
        _label(ax, kind, floor_db, span_deg)
        legend(ax)
    return ax


def legend(ax: Axes, *, columns: int | None = None) -> None:
    """Put the legend above the axes, where it covers no data. A title moves up to make room.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Axes with labelled curves.
    columns : int
        As many as fit, if omitted.
    """
    handles, labels = checks.instance("ax", ax, Axes).get_legend_handles_labels()
    if columns is not None:
        columns = checks.count("columns", columns)
    if not labels:
        return
    if columns is None:
        grid = ax.get_subplotspec()
        share = len(grid.colspan) / grid.get_gridspec().ncols if grid else 1
        inches = 0.9 * share * ax.figure.bbox.width / ax.figure.dpi
        columns = max(1, int(inches / (0.55 + 0.068 * max(map(len, labels)))))
    rows = -(-len(labels) // columns)
    lift = 0.16 * (ax.name == "polar")
    ax.legend(
        handles,
        labels,
        loc="lower center",
        bbox_to_anchor=(0.5, 1 - lift),
        ncols=-(-len(labels) // rows),
        borderaxespad=0.1,
        columnspacing=1.2,
    )
    ax.set_title(ax.get_title(), pad=9 + 13.5 * rows)


def _axes(ax: Axes | None, kind: str) -> Axes:
    polar = kind == "polar"
    if ax is None:
        size = {"polar": (5.6, 4.4), "zeros": (4.2, 4.0)}.get(kind)
        return plt.figure(figsize=size).add_subplot(polar=polar)
    if (checks.instance("ax", ax, Axes).name == "polar") != polar:
        raise ValueError("ax must be polar for kind 'polar', and Cartesian for the other kinds")
    return ax


def _points(
    array: LinearArray, kind: str, floor_db: float, span_deg: tuple[float, float]
) -> tuple[Any, Any, str]:
    if kind == "zeros":
        zeros = array.zeros()
        return zeros.real, zeros.imag, "points"
    if kind in ("weights", "phase"):
        values = traces.amplitudes(array) if kind == "weights" else traces.phases_deg(array)
        return array.positions, values, "points"
    angles, levels = traces.pattern(array, span_deg)
    if kind == "polar":
        return np.radians(angles), np.maximum(levels, floor_db), "line"
    return angles, levels, "line"


def _draw_limits(ax: Axes, angles: np.ndarray, levels: np.ndarray, floor_db: float) -> None:
    if ax.name == "polar":  # a limit is an arc here, so it needs points along the way
        arcs = np.linspace(angles[0::3], angles[1::3], 90).T
        angles = np.radians(np.column_stack([arcs, angles[2::3]])).ravel()
        levels = np.repeat(np.maximum(levels[0::3], floor_db), 91)
    ax.plot(angles, levels, label="Mask", **line_style(0, "limit"))


def _tick(value: float, unit: str) -> str:
    """Return a tick's label, with a true minus sign as on Cartesian axes."""
    return f"{round(value, 9) + 0.0:g}{unit}".replace("-", "−")


def _label(ax: Any, kind: str, floor_db: float, span_deg: tuple[float, float]) -> None:
    if kind == "pattern":
        ax.set(xlabel=traces.ANGLE_LABEL, ylabel=traces.LEVEL_LABEL)
        ax.set(xlim=span_deg, ylim=(floor_db, -0.04 * floor_db))
        ax.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 3, 5, 10]))
    elif kind == "polar":
        ax.set_theta_zero_location("N")
        ax.set_theta_direction(-1)
        ax.set_thetalim(np.radians(span_deg))
        ax.set_ylim(floor_db, 0)
        ax.yaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))
        ax.xaxis.set_major_formatter(lambda angle, _: _tick(np.degrees(angle), "°"))
        ax.yaxis.set_major_formatter(lambda level, _: _tick(level, " dB"))
        ax.tick_params(labelsize=8)
    elif kind == "zeros":
        ax.plot(*traces.unit_circle(), color=GREY, linestyle="-", linewidth=0.7, zorder=1)
        ax.set(xlabel="Re z", ylabel="Im z", aspect="equal")
    elif kind == "weights":
        ax.set(xlabel="Position (λ)", ylabel="Amplitude (largest = 1)", ylim=(-0.03, 1.06))
    else:
        ax.set(xlabel="Position (λ)", ylabel="Phase (°)", ylim=(-195, 195))
        ax.set_yticks(range(-180, 181, 90))
