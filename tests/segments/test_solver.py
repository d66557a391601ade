import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from thermo_cosmosac.segments.kernels import combine_rows, exponentiate
from thermo_cosmosac.segments.solver import solve


def random_problem(seed, size, strength):
    """Any symmetric energies, without the smoothness of real ones, and shares from 1 to 0."""
    random = np.random.default_rng(seed)
    energies = random.normal(size=(size, size))
    shares = random.random(size) * random.choice([1, 1, 1e-8, 1e-30, 1e-300, 0], size)
    shares[0] = 1.0
    return np.exp(strength * (energies + energies.T)), shares / shares.sum()


@given(st.integers(0, 10**6), st.sampled_from([8, 24, 72]), st.sampled_from([0.1, 1.0, 4.0]))
def test_solution_satisfies_the_equation_for_every_type(seed, size, strength):
    boltzmann, shares = random_problem(seed, size, strength)
    gammas = np.ones(size)
    assert solve(boltzmann, shares, gammas, 1e-12)
    np.testing.assert_allclose(gammas * (boltzmann @ (shares * gammas)), 1.0, rtol=1e-11)


@given(st.integers(0, 10**6))
def test_solution_does_not_depend_on_the_guess(seed):
    boltzmann, shares = random_problem(seed, 16, 1.0)
    plain, wild = np.ones(16), np.exp(np.random.default_rng(seed).normal(0, 30, 16))
    assert solve(boltzmann, shares, plain, 1e-12)
    assert solve(boltzmann, shares, wild, 1e-12)
    np.testing.assert_allclose(wild, plain, rtol=1e-9)


@pytest.mark.parametrize("attraction", [0.01, 3.0, 1e6])
@pytest.mark.parametrize("x", [0.5, 0.1, 1e-9])
def test_two_types_follow_the_quasichemical_formula(attraction, x):
    boltzmann, shares, gammas = np.ones((8, 8)), np.zeros(8), np.ones(8)
    boltzmann[0, 1] = boltzmann[1, 0] = attraction
    shares[:2] = x, 1 - x
    assert solve(boltzmann, shares, gammas, 1e-12)
    beta = np.sqrt(1 + 4 * x * (1 - x) * (attraction**-2 - 1))
    unlike = 2 * x * (1 - x) / (1 + beta)
    assert shares[0] * shares[1] * gammas[0] * gammas[1] * attraction == pytest.approx(unlike, 1e-8)


@pytest.mark.parametrize("value", [np.inf, np.nan, 0.0])
def test_an_equation_without_a_solution_is_reported(value):
    assert not solve(np.full((8, 8), value), np.full(8, 0.125), np.ones(8), 1e-12)


def test_exponential_agrees_with_numpy():
    arguments = np.r_[np.linspace(-690, 705, 10_001), np.linspace(-1, 1, 1001)]
    values = arguments.copy()
    exponentiate(values)
    assert (np.abs(values / np.exp(arguments) - 1) < 4e-16 * (2 + np.abs(arguments))).all()
    extremes = np.array([-np.inf, -1e9, -800.0, 800.0, np.inf])
    exponentiate(extremes)
    assert extremes.tolist() == [0, 0, 0, np.inf, np.inf]


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_product_agrees_with_numpy(dtype):
    matrix = np.random.default_rng(0).random((24, 24)).astype(dtype)
    out = np.full(24, np.nan, dtype)
    combine_rows(matrix[3].copy(), matrix, out)
    np.testing.assert_allclose(out, matrix[3] @ matrix, rtol=10 * np.finfo(dtype).eps)
