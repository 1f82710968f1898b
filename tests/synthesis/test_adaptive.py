"""MVDR and LCMV against closed forms, a null-space solution and the Reed-Mallett-Brennan law."""

import re

import numpy as np
import pytest
from scipy import linalg

import arraynb as an

X = an.uniform(8).positions


def steering(angles, x=X):
    return np.exp(2j * np.pi * np.multiply.outer(x, np.sin(np.radians(angles))))


def scene(angles, powers, x=X):
    a = steering(angles, x)
    return (a * powers) @ a.conj().T + np.eye(len(x))


def gaussian(rng, *shape):
    return rng.normal(size=(*shape, 2)) @ [1, 1j] / np.sqrt(2)


def sinr(array, covariance):
    w = array.weights
    return abs(array.array_factor(array.look_deg)) ** 2 / (w @ covariance @ w.conj()).real


def test_white_noise_gives_the_steered_uniform_array():
    array = an.mvdr(np.eye(8, dtype=int).tolist(), look_deg=30, spacing=0.4)
    assert np.allclose(array.weights, an.uniform(8, spacing=0.4).steer(30).weights / 8)
    assert array.look_deg == 30 and array.spacing == 0.4


@pytest.mark.parametrize("power", [0.1, 100, 1e8])
def test_one_jammer_has_its_closed_form(power):
    overlap = np.vdot(steering(10), steering(35)).real / 8
    array = an.mvdr(scene([35], power), look_deg=10)
    exact = overlap / (1 + 8 * power * (1 - overlap**2))
    assert array.array_factor([10, 35]) == pytest.approx([1, exact], rel=1e-5)


def test_mvdr_reaches_the_largest_generalised_eigenvalue():
    x = np.array([-1.3, -0.7, 0, 0.4, 1.1, 2])
    covariance, a = scene([-40, 25], [100, 1000], x), steering(5, x)
    best = linalg.eigvalsh(np.outer(a, a.conj()), covariance)[-1]
    assert sinr(an.mvdr(covariance, look_deg=5, positions=x), covariance) == pytest.approx(best)


def test_the_null_from_snapshots_is_not_at_the_mirror_angle():
    rng = np.random.default_rng(0)
    snapshots = 30 * steering([20]) @ gaussian(rng, 1, 500) + gaussian(rng, 8, 500)
    at_jammer, at_mirror = an.mvdr(an.sample_covariance(snapshots)).pattern_db([20, -20])
    assert at_jammer < -50 and at_mirror > -20


def test_the_mean_loss_from_snapshots_is_reed_mallett_and_brennans():
    rng, covariance = np.random.default_rng(1), scene([-40, 25], [100, 1000])
    draws = np.linalg.cholesky(covariance) @ gaussian(rng, 600, 8, 16)
    kept = [sinr(an.mvdr(an.sample_covariance(x)), covariance) for x in draws]
    error = np.sqrt(10 * 7 / (17**2 * 18) / 600)  # of the mean of a beta(10, 7) variable
    assert np.mean(kept) / sinr(an.mvdr(covariance), covariance) == pytest.approx(
        10 / 17, abs=3 * error
    )


@pytest.mark.parametrize("dtype", [complex, np.complex64])
def test_a_singular_covariance_suggests_a_loading_that_works(dtype):
    a = steering(20, an.uniform(4).positions)
    covariance = np.outer(a, a.conj()).astype(dtype)
    with pytest.raises(ValueError, match="singular.*loading") as refusal:
        an.mvdr(covariance)
    an.mvdr(covariance, loading=float(re.findall("loading=(.*)", str(refusal.value))[0]))
    levels = an.mvdr(covariance, loading=0.01).pattern_db([0, 20])
    assert levels[1] - levels[0] == pytest.approx(-58.24, abs=0.005)


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_no_weight_depends_on_the_scale(scale):
    covariance = scene([25], 100)
    scaled = an.mvdr(covariance * scale, loading=2 * scale)
    assert np.allclose(scaled.weights, an.mvdr(covariance + 2 * np.eye(8)).weights)
    scaled = an.lcmv(covariance / scale, [0, 40], [scale, 0])
    assert np.allclose(scaled.weights / scale, an.lcmv(covariance, [0, 40], [1, 0]).weights)


def test_lcmv_is_the_minimum_over_the_null_space_of_its_constraints():
    covariance, angles, gains = scene([-40, 25], [100, 1000]), [50, 5, -10], [0, 2j, 0.5 - 1j]
    kept = covariance.copy()
    rows, form = steering(angles).T, covariance.conj()  # the power is wᴴ form w
    start, free = np.linalg.pinv(rows) @ gains, linalg.null_space(rows)
    exact = start - free @ np.linalg.solve(
        free.conj().T @ form @ free, free.conj().T @ form @ start
    )
    array = an.lcmv(covariance, angles, gains)
    assert np.allclose(array.weights, exact) and array.look_deg == 5
    assert np.array_equal(covariance, kept)


def test_lcmv_runs_from_mvdr_to_lagrange():
    covariance, angles, gains = scene([25], 1e6), np.linspace(-60, 60, 8), np.arange(8)
    assert np.allclose(an.lcmv(covariance, [7], [1]).weights, an.mvdr(covariance, 7).weights)
    found = an.lcmv(covariance, angles, gains).weights
    assert np.allclose(found, an.lagrange(angles, gains).weights)


def test_close_constraints_hold_beside_a_strong_jammer():
    angles = [-0.1, 0, 0.1, 30]
    array = an.lcmv(scene([25], 1e8), angles, [1, 1, 1, 0])
    assert np.allclose(array.array_factor(angles), [1, 1, 1, 0], rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    "covariance",
    [
        [],
        1,
        "eye",
        [1, 2],
        np.ones((2, 3)),
        np.zeros((2, 2)),
        -np.eye(2),
        [[1, 2], [2, 1]],
        [[2, 1j], [1j, 2]],
        [[1, 0], [0, np.nan]],
        np.broadcast_to(1.0, (30_000, 30_000)),
    ],
)
def test_a_bad_covariance_is_refused(covariance):
    with pytest.raises(ValueError, match="^covariance"):
        an.mvdr(covariance)
    with pytest.raises(ValueError, match="^covariance"):
        an.lcmv(covariance, [0], [1])


@pytest.mark.parametrize(
    "options", [{"look_deg": 91}, {"loading": -1}, {"spacing": 0}, {"positions": [0, 1]}]
)
def test_mvdr_refuses(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        an.mvdr(np.eye(4), **options)


@pytest.mark.parametrize(
    ("angles", "gains", "name"),
    [
        ([0, 0], [1, 0], "angles_deg"),
        ([0, 10, 20, 30, 40], [1] * 5, "angles_deg"),
        ([0, 10], [1], "gains"),
        ([0, 10], [0, 0], "gains"),
        ([0], [np.inf], "gains"),
    ],
)
def test_lcmv_refuses(angles, gains, name):
    with pytest.raises(ValueError, match=f"^{name}"):
        an.lcmv(np.eye(4), angles, gains)


@pytest.mark.parametrize(
    "snapshots", [[], [1, 2], [[np.nan]], [[0, 0]], [[1e200]], np.ones((5000, 4))]
)
def test_bad_snapshots_are_refused(snapshots):
    with pytest.raises(ValueError, match="^snapshots"):
        an.sample_covariance(snapshots)
