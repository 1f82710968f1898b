"""Mistakes that people make with arrays, each with its right answer."""

import numpy as np
import pytest
from pytest import approx

import arraynb as an


def wave(n, angle_deg):
    return np.exp(2j * np.pi * an.uniform(n).positions * np.sin(np.radians(angle_deg)))


def test_weights_are_amplitudes_and_not_powers():
    w = an.chebyshev(8, sll_db=-40).weights
    assert w[:4] == approx([0.1461, 0.4179, 0.7594, 1], abs=5e-5)
    assert an.LinearArray(np.sqrt(w)).metrics().sll_db == approx(-21.98, abs=0.005)


def test_too_small_an_nbar_warns():
    with pytest.warns(an.DesignWarning, match="-44.55"):
        an.taylor(64, sll_db=-50, nbar=4)
    assert an.taylor(64, sll_db=-50, nbar=9).metrics().sll_db == approx(-50.15, abs=0.005)


@pytest.mark.parametrize(
    "method", [an.taylor, an.villeneuve, an.chebyshev, an.riblet, an.taylor_one_parameter]
)
def test_the_sign_of_a_level_does_not_matter(method):
    assert method(33, sll_db=30) == method(33, sll_db=-30)


def test_the_window_is_symmetric_and_not_periodic():
    half = [0.2622, 0.5187, 0.8120, 1]
    assert an.chebyshev(8, sll_db=-30).weights == approx(half + half[::-1], abs=5e-5)


@pytest.mark.parametrize("n", [4, 400])  # the direct route, and the fast one
def test_the_beam_is_not_at_the_mirror_angle(n):
    array, angles = an.uniform(n).steer(30), np.linspace(-90, 90, 181)
    assert np.angle(array.weights[1] / array.weights[0], deg=True) == approx(-90)
    assert angles[abs(array.array_factor(angles)).argmax()] == 30


def test_the_null_is_not_at_the_mirror_angle():
    rng = np.random.default_rng(0)
    noise, jammer = (rng.normal(size=(k, 500, 2)) @ [1, 1j] for k in (8, 1))
    array = an.mvdr(an.sample_covariance(noise + 100 * wave(8, 20)[:, None] * jammer))
    assert array.pattern_db(20) < -60 < -25 < array.pattern_db(-20)


def test_a_beam_may_have_no_half_power_point():
    assert an.uniform(2, spacing=0.1).metrics().hpbw_deg is None


def test_an_end_fire_width_is_not_halved():
    assert an.endfire(10).metrics().hpbw_deg == approx(69.419, abs=5e-4)


def test_there_is_no_grid_to_be_too_coarse():
    merit = an.chebyshev(2001, sll_db=-40).metrics()
    assert merit.directivity_dbi == approx(31.703279, abs=1e-6)
    assert merit.hpbw_deg == approx(0.0687507, abs=1e-7)


@pytest.mark.parametrize("scale", [10, 1e-200])
def test_results_do_not_depend_on_scale(scale):
    array = an.taylor(20, sll_db=-30)
    assert repr(an.LinearArray(scale * array.weights).metrics()) == repr(array.metrics())


def test_many_zeros_give_back_their_weights():
    array = an.chebyshev(80, sll_db=-30)
    assert an.from_zeros(array.zeros()).weights == approx(array.weights, abs=1e-10)


def test_a_singular_covariance_asks_for_loading():
    covariance = np.outer(wave(4, 20), wave(4, 20).conj())
    with pytest.raises(ValueError, match="loading"):
        an.mvdr(covariance)
    gain = abs(an.mvdr(covariance, loading=0.01).array_factor(20))
    assert 20 * np.log10(gain) == approx(-58.24, abs=0.005)


def test_a_null_does_not_spoil_the_taper():
    array = an.add_nulls(an.chebyshev(32, sll_db=-30).steer(45), [20])
    assert array.metrics().sll_db == approx(-29.66, abs=0.005)
