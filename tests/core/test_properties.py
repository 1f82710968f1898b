"""Random arrays against the slow reference, and the invariants of the figures of merit."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from slow_metrics import Reference

import arraynb as an


@st.composite
def arrays(draw, most=9):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    n, spacing = draw(st.integers(2, most)), draw(st.floats(0.05, 3))
    weights = rng.uniform(0.1, 1, n) * np.exp(1j * draw(st.floats(0, 3)) * rng.normal(size=n))
    if draw(st.booleans()):
        array = an.LinearArray(weights, spacing)
    else:
        positions = rng.permutation(spacing * (np.arange(n) + rng.uniform(0, 0.9, n)))
        array = an.LinearArray(weights, positions=positions)
    return array.steer(draw(st.integers(-900, 900)) / 10)


def assert_same(merit, expected, **changes):
    for name, value in (vars(expected) | changes).items():
        assert getattr(merit, name) == approx(value, abs=1e-6), name


@given(arrays())
def test_metrics_match_the_reference(array):
    for name, value in Reference(array).metrics().items():
        assert getattr(array.metrics(), name) == approx(value, abs=1e-6), name


@given(arrays(60), st.sampled_from([1e-200, 10, 1e200]), st.floats(0, 6.28), st.floats(-50, 50))
def test_scale_common_phase_and_translation_change_nothing(array, scale, phase, shift):
    weights = array.weights * scale * np.exp(1j * phase)
    moved = an.LinearArray(weights, positions=array.positions + shift, look_deg=array.look_deg)
    assert_same(moved.metrics(), array.metrics())


@given(arrays(60))
def test_mirroring_mirrors_the_angles_alone(array):
    merit = array.metrics()
    mirrored = an.LinearArray(array.weights, positions=-array.positions, look_deg=-array.look_deg)
    lobes = tuple(-angle for angle in merit.grating_lobes_deg[::-1])
    assert_same(mirrored.metrics(), merit, peak_deg=-merit.peak_deg, grating_lobes_deg=lobes)


@given(arrays(300), st.sampled_from([1, 40, 500]))
def test_the_fast_pattern_is_the_direct_sum(array, count):
    angles = np.linspace(-90, 90, count)
    direct = (
        np.exp(2j * np.pi * np.outer(np.sin(np.radians(angles)), array.positions)) @ array.weights
    )
    assert np.abs(array.array_factor(angles) - direct).max() < 1e-12 * np.abs(array.weights).sum()
    peak = abs(array.array_factor(array.metrics().peak_deg))
    assert 10 ** (array.pattern_db(angles) / 20) == approx(np.abs(direct) / peak, abs=1e-10)
