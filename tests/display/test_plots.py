import matplotlib.pyplot as plt
import numpy as np
import pytest
from pytest import approx

import arraynb as an


@pytest.mark.parametrize("n", [16, 2001, 60_001])
def test_a_narrow_beam_is_never_undersampled(n):
    array = an.chebyshev(n, sll_db=-40).steer(12.3456)
    angles, levels = an.plot(array).lines[0].get_data()
    merit = array.metrics()
    assert levels.max() == approx(0, abs=1e-9)
    assert np.ptp(angles[levels > -3.0103]) > 0.5 * merit.hpbw_deg
    assert levels[angles < -20].max() == approx(-40, abs=1e-5)
    assert len(angles) < 100_000


def test_an_overlay_has_a_style_each_and_a_legend_clear_of_the_data():
    _, ax = plt.subplots()
    assert an.plot({"a": an.uniform(4), "b": an.uniform(5)}, ax=ax) is ax
    an.plot({"c": an.uniform(6)}, ax=ax)
    assert len({(line.get_color(), line.get_linestyle()) for line in ax.lines}) == 3
    assert [text.get_text() for text in ax.get_legend().texts] == ["a", "b", "c"]
    ax.figure.canvas.draw()
    assert ax.get_legend().get_window_extent().y0 >= ax.bbox.y1


def test_each_kind_draws_its_quantity():
    array = an.LinearArray([1, -2, 4j])
    assert an.plot(array, kind="weights").lines[0].get_ydata() == approx([0.25, 0.5, 1])
    assert an.plot(array, kind="phase").lines[0].get_ydata() == approx([0, 180, 90])
    x, y = an.plot(array, kind="zeros").lines[0].get_data()
    assert np.polyval(array.weights[::-1], x + 1j * y) == approx(0, abs=1e-12)
    theta, radius = an.plot(an.uniform(8).steer(30), kind="polar").lines[0].get_data()
    assert np.degrees(theta[radius.argmax()]) == approx(30) and radius.min() == -60


@pytest.mark.parametrize("kind", ["pattern", "polar"])
def test_a_mask_is_drawn_at_its_levels(kind):
    mask = an.Mask([(-90, -20, -30), (-5, 5, 0, -3)])
    levels = an.plot(an.uniform(8), kind=kind, mask=mask).lines[-1].get_ydata()
    assert set(levels[np.isfinite(levels)]) == {-30, -3}


def test_plotting_leaves_the_readers_style_alone():
    before = dict(plt.rcParams)
    an.plot(an.uniform(4))
    assert dict(plt.rcParams) == before


def test_polar_angles_are_labelled_in_degrees_with_a_true_minus():
    label = an.plot(an.uniform(4), kind="polar").xaxis.get_major_formatter()
    assert [label(angle) for angle in np.radians([-45, -0.0, 2.5])] == ["−45°", "0°", "2.5°"]


def test_polar_needs_polar_axes():
    with pytest.raises(ValueError, match="ax must be polar"):
        an.plot(an.uniform(4), kind="polar", ax=plt.subplots()[1])
