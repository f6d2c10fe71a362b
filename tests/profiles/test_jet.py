import numpy as np
import pytest

from profiles.jet import Jet, asin, cis, compose, cos, polynomial, sin, sqrt

FUNCTIONS = [
    lambda x: sin(3 * x) * cos(x * x),
    lambda x: sqrt(2 + x * x) / (3 - x),
    lambda x: asin(sin(x) / 1.3),
    lambda x: cis(x * x) * (2j - x) / (1 + 1j * x),
    lambda x: 1 / polynomial((2, 0.3, -0.1, 0.4), x),
]


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize("order", [1, 2, 3])
def test_derivatives_agree_with_finite_differences(function, order):
    x, step = np.linspace(-0.9, 0.9, 19), 1e-5

    def lower(at):
        return function(Jet.variable(at, 3)).derivative(order - 1)

    expected = (lower(x + step) - lower(x - step)) / (2 * step)
    assert function(Jet.variable(x, 3)).derivative(order) == pytest.approx(expected, abs=1e-6)


def test_compose_applies_the_chain_rule():
    inner = polynomial((0.1, 2, -1, 0.5), Jet.variable(np.linspace(0, 1, 7), 3))
    u = inner.value
    composed = compose([np.sin(u), np.cos(u), -np.sin(u), -np.cos(u)], inner)
    for order in range(4):
        assert composed.derivative(order) == pytest.approx(sin(inner).derivative(order))
