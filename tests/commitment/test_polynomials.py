"""The polynomial basis against functions whose values and derivatives are known."""

from math import comb

import numpy as np
import pytest

from macrowelfare.commitment.polynomials import Basis, Box, Projection


@pytest.mark.parametrize(("dimension", "degree"), [(1, 10), (3, 0), (4, 6), (11, 3)])
def test_every_term_appears_once_with_the_constant_first(dimension, degree):
    exponents = Basis(Box([0] * dimension, [1] * dimension), degree).exponents
    assert len(np.unique(exponents, axis=0)) == len(exponents) == comb(dimension + degree, degree)
    assert not exponents[0].any()


def test_terms_agree_with_numpy():
    points = np.linspace(-1.2, 1.2, 9)
    matrix = Basis(Box(-1, 1), 7).matrix(points[:, None])
    np.testing.assert_allclose(matrix, np.polynomial.chebyshev.chebvander(points, 7), atol=1e-13)


@pytest.mark.parametrize("dimension", [2, 6], ids=["tensor nodes", "scattered nodes"])
def test_a_polynomial_and_its_derivatives_are_recovered_even_outside_the_box(dimension):
    basis = Basis(Box(np.full(dimension, 0.5), 1.0 + np.arange(dimension)), 4)
    projection = Projection(basis)
    x, y = projection.nodes[:, 0], projection.nodes[:, -1]
    coefficients = projection.fit(x**3 * y + y**2)

    points = 1.3 * basis.box.sample(20)
    x, y = points[:, 0], points[:, -1]
    last = dimension - 1
    exact = {(): x**3 * y + y**2, (last,): x**3 + 2 * y, (0, 0): 6 * x * y, (0, last): 3 * x**2}
    for derivative, values in exact.items():
        np.testing.assert_allclose(basis.evaluate(coefficients, points, derivative), values, 1e-9)


def test_an_empty_box_is_refused():
    with pytest.raises(ValueError, match="lower < upper"):
        Box([0, 1], [1, np.nan])
