"""The default step in 2D: long, stable, of second order, and alike along both axes."""

import numpy as np
import pytest

from harness import centra, converge, l1, orders, refusal, run, square

GAS = ["/dev/null", "model.name=euler", "boundary.all=periodic", "initial.rho=1"]


def test_it_is_the_default_at_a_courant_number_near_one_and_keeps_the_diagonal():
    case = ["riemann2d-03", *square(50)]
    assert all(line in centra("check", *case).stdout for line in ["stepper = ctu", "cfl = 0.9\n"])
    result, short = run(*case), run(*case, "scheme.stepper=hancock")
    assert result.summary["steps"] < 0.6 * short.summary["steps"]
    assert (result["rho"] == result["rho"].T).all() and (result["u"] == result["v"].T).all()


@pytest.mark.parametrize("u, v", [(0, 0), (0.5, 0.5), (3, -3), (-2, 0.3)])
def test_noise_does_not_grow_at_a_courant_number_of_one(u, v):
    noise = "initial.p=1 + 1e-6*sin(1e4*x*y + 3e3*x^2)"
    history = run(
        *GAS, *square(24), f"initial.u={u}", f"initial.v={v}", noise, "time.cfl=1", "time.end=5"
    ).history
    spread = history["max_p"] - history["min_p"]
    assert spread[-1] < spread[0] / 2


def test_an_oblique_wave_converges_at_second_order_on_oblong_cells():
    wave = ["initial.u=1", "initial.v=-0.4", "initial.p=1", "define.wave=1 + 0.2*sin(2*pi*(x + y - 0.6*t))"]
    case = [*GAS, "grid.nx=32", "grid.ny=20", *wave, "initial.rho=wave", "exact.rho=wave", "time.end=0.5"]
    assert orders(converge(*case, field="rho"))[-1] > 1.9


def test_a_square_carried_along_the_diagonal_is_sharper_than_in_short_steps():
    box = "initial.u=abs(x - 0.5) < 0.25 && abs(y - 0.5) < 0.25"
    case = ["/dev/null", "model.name=advection", "model.velocity_x=1", "model.velocity_y=1", *square(40), box]
    long, short = (
        run(*case, "boundary.all=periodic", "time.end=1", f"scheme.stepper={name}")
        for name in ("ctu", "hancock")
    )
    assert l1(long["u"], long.first["u"]) < 0.7 * l1(short["u"], short.first["u"])
    assert np.abs(long["u"] - 0.5).max() < 0.5 + 1e-14


def test_what_it_cannot_serve_is_refused_and_takes_another_default():
    assert "ctu cannot serve" in refusal("check", "orszag-tang", "scheme.stepper=ctu")
    assert "stepper = hancock" in centra("check", "orszag-tang").stdout


@pytest.mark.parametrize("inside, outside", [(1, -0.3), (1, 0), (2, 1)])
def test_an_oblique_shock_keeps_a_scalar_in_its_range(inside, outside):
    disc = ["/dev/null", "model.name=burgers", *square(50)]
    disc += [f"initial.u=hypot(x - 0.5, y - 0.5) < 0.2 ? {inside} : {outside}", "time.end=0.3"]
    history = run(*disc, "output.history=1").history
    assert "stepper = ctu" in centra("check", *disc).stdout
    assert outside - 1e-14 < history["min_u"].min() < history["max_u"].max() < inside + 1e-14
