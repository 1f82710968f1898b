import copy
import pickle

import numpy as np
import pytest
from pytest import approx

import arraynb as an


@pytest.mark.parametrize("n", [4, 100])
def test_the_beam_goes_to_the_side_asked_for(n):
    array = an.uniform(n).steer(30)
    assert np.angle(array.weights[1:] / array.weights[:-1], deg=True) == approx(-90)
    angles = np.arange(-90, 91)
    assert angles[np.abs(array.array_factor(angles)).argmax()] == 30
    assert array.array_factor(30) == approx(n)


def test_steering_is_absolute():
    array = an.LinearArray([1, 2j, 3], positions=[0, 0.4, 1.1])
    assert array.steer(10).steer(30) == array.steer(30) != array
    assert array.steer(10).steer(0) == array


def test_weights_that_already_point_somewhere_steer_from_there():
    pointed = an.LinearArray(an.uniform(8).steer(45).weights, look_deg=45)
    assert pointed.steer(-20).weights == approx(an.uniform(8).steer(-20).weights)


def test_zero_db_is_the_true_peak_even_off_the_grid():
    levels = an.uniform(1001).steer(10.25).pattern_db([10, 10.25, 10.5])
    assert levels[1] == approx(0, abs=1e-9) and max(levels[0], levels[2]) < -20
    assert an.LinearArray([1, -1]).pattern_db(0) == -300


def test_results_take_the_shape_of_the_angles():
    array = an.uniform(50)
    assert array.array_factor(np.zeros((6, 7))).shape == (6, 7)
    assert isinstance(array.pattern_db(3), float)


@pytest.mark.parametrize(
    "clone", [lambda a: a, copy.deepcopy, lambda a: pickle.loads(pickle.dumps(a))]
)
def test_an_array_cannot_be_changed(clone):
    weights = np.ones(4, complex)
    array = clone(an.LinearArray(weights))
    weights[0] = 5
    assert array == an.uniform(4) and hash(array) == hash(an.uniform(4))
    for values in (array.weights, array.positions):
        with pytest.raises(ValueError, match="read-only"):
            values[0] = 2
    with pytest.raises(AttributeError):
        array.weights = weights


def test_even_positions_are_recognised():
    assert an.LinearArray([1] * 5, positions=7 + 0.3 * np.arange(5)).spacing == approx(0.3)
    assert an.LinearArray([1] * 3, positions=[0, 0.5, 1 + 1e-12]).spacing is None


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: an.LinearArray([0, 0]), "weights"),
        (lambda: an.LinearArray([1, 1], 0.5, positions=[0, 1]), "not both"),
        (lambda: an.LinearArray([1, 1], positions=[0, 0]), "positions"),
        (lambda: an.LinearArray([1, 1], positions=[0]), "positions"),
        (lambda: an.LinearArray([1, 1, 1], spacing=1e6), "spacing"),
        (lambda: an.LinearArray([1, 1, 1], positions=[0, 1, 3]).zeros(), "positions"),
        (lambda: an.LinearArray([1, 1, 1], positions=[0, 1, 3e5]).metrics(), "aperture"),
        (lambda: an.uniform(4).pattern_db([0, 120]), "angles_deg"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
