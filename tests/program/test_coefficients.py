"""Costly coefficients of a typed model are tabulated, which must not show in the answer."""

import numpy as np
import pytest

from harness import SCHEMES, assert_same_bits, converge, orders, run, typed

# A swirl that turns back, so that the start is the exact solution at the end.
SWIRL = typed(
    ["q"],
    "grid.nx=24",
    "grid.ny=20",
    "flux.y.q=-sin(pi*y)^2*sin(2*pi*x)*cos(2*pi*t)*q",
    "initial.q=2 + sin(2*pi*x)*cos(2*pi*y)",
    "exact.q=2 + sin(2*pi*x)*cos(2*pi*y)",
    "boundary.all=periodic",
    "time.end=0.5",
    flux=["sin(pi*x)^2*sin(2*pi*y)*cos(2*pi*t)*q"],
)


@pytest.mark.parametrize("scheme", ["default", "knp-hancock", "knp-3"])
def test_a_swirl_unwinds_at_second_order_or_better(scheme):
    assert orders(converge(*SWIRL, *SCHEMES.get(scheme, []), field="q"))[-1] > 1.8


def test_the_tables_do_not_depend_on_ranks_or_patches():
    assert_same_bits(SWIRL, [4])
    assert run(*SWIRL, "grid.patch=7").bits() == run(*SWIRL).bits()


def test_more_coefficients_than_the_tables_hold_are_evaluated_in_place():
    """Their sum is 1, so the pulse comes back after one period."""
    parts = [f"{function}({n}*pi*x)^2*u/5" for n in range(1, 6) for function in ("sin", "cos")]
    case = ["grid.nx=100", "initial.u=2 + sin(2*pi*x)", "boundary.all=periodic", "time.end=1"]
    result = run(*typed(["u"], *case, flux=[" + ".join(parts)]))
    assert np.abs(result["u"] - result.first["u"]).max() < 5e-3
