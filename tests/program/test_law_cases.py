"""The cases tests/cases/law-*.ini, each held to what its header requires."""

import re

import numpy as np
import pytest

from combinations import quick_compiler
from harness import BUILD, CASES, run


@pytest.fixture(autouse=True)
def compile_quickly(tmp_path, monkeypatch):
    monkeypatch.setenv("CENTRA_CC", quick_compiler(tmp_path)["CENTRA_CC"])
    monkeypatch.setenv("CENTRA_CACHE", str(BUILD / "test-cache-quick"))


def solve(name, *overrides):
    results = run(CASES / f"law-{name}.ini", *overrides)
    assert not results.warnings
    return results


def greatest_speed(results):
    """Over all rows of the history."""
    history = results.history
    columns = [name for name in history.dtype.names if re.fullmatch("(min|max)_[uv]", name)]
    return max(np.abs(history[name]).max() for name in columns)


def test_an_open_exit_leaves_a_boundary_layer_alone():
    last = solve("boundary-layer-exit").last
    speed, viscosity = 0.3, 3e-5
    (y0, y1), (u0, u1) = last["y"][:2], last["u"][:2]
    shear = (u0 * y1**2 - u1 * y0**2) / (y0 * y1 * (y1 - y0))  # of a parabola through the wall and two cells
    places = np.array([0.29, 0.59, 0.89, 0.99])
    friction = 2 * viscosity * np.interp(places, last["x"], shear) / speed**2
    assert friction * np.sqrt(speed * places / viscosity) == pytest.approx([0.664] * 4, rel=0.12)


def test_a_dense_drop_stays_at_rest():
    assert greatest_speed(solve("dense-drop")) < 1e-10


def test_a_source_acts_beside_the_textbook_term():
    typed, bare = solve("dropped-source"), solve("dropped-source", "source.m=exp(-(x - r0)^2)")
    # In a plane, d'Alembert gives sqrt(pi)/2 erf(1). The curvature adds about (t/r)^2, or 1%.
    assert typed["m"].max() == pytest.approx(0.7468, rel=0.01)
    for field in "pm":
        assert typed[field] == pytest.approx(bare[field], abs=1e-12)


def test_no_water_comes_from_dry_land():
    # All the rain falls, to round-off, and next to none can leave uphill.
    assert 4.9 < solve("dry-side").history["total_mass"].max() < 5 + 1e-9


def test_rain_on_rough_ground_raises_no_alarm():
    # Of the 75 that fall, 0.72 run off. A tenth of that is allowed for the first-order edge of a film.
    assert solve("false-alarm").history["total_mass"][-1] == pytest.approx(74.28, abs=0.07)


def test_a_far_solid_leaves_a_shock_tube_alone():
    gauges = solve("far-solid").gauges[-1]
    # The plateau ripples by under 0.3% on 100 cells.
    assert [gauges["middle.p"], gauges["side.p"]] == pytest.approx([0.30313] * 2, rel=3e-3)


def test_a_film_is_no_faster_than_its_fall():
    results = solve("film-speed", "output.history=1")
    assert greatest_speed(results) <= 20
    assert results.summary["steps"] < 4000  # 20 m/s throughout would take 3800


def test_a_heavy_fluid_rests_across_levels():
    assert greatest_speed(solve("heavy-fluid-across-levels")) < 0.1


def test_a_hot_inlet_makes_only_a_contact():
    results = solve("hot-inlet")
    gauges = results.gauges
    assert gauges["mid.u"] == pytest.approx(50, rel=1e-9)  # round-off
    assert gauges["mid.p"] == pytest.approx(1e5, rel=1e-9)
    assert gauges["mid.rho"][-1] == pytest.approx(1e5 / (287 * 350), rel=1e-6)  # 100 cells behind the contact


def test_a_key_for_all_sides_reaches_noslip_sides():
    # Ten cells span the Hartmann layers, so the error is about 0.1^2.
    assert solve("key-for-all-sides")["v"].max() == pytest.approx(0.09999, rel=0.01)


def test_rain_drains_off_a_slope_without_pits():
    results = solve("rain-drains")
    assert results.history["total_mass"][-1] < 0.5
    assert np.abs(results["u"]).max() < 0.1  # Manning's speed for 1 mm, or 0.5 m2, on the steepest part


def test_a_refined_ocean_stays_at_rest():
    results = solve("refined-ocean")
    assert np.abs(results.patches["surface"]).max() < 1e-10
    assert np.abs(results.gauges["mid.surface"]).max() < 1e-10


def test_a_river_finds_its_normal_depth_or_is_told_why_not():
    results = run(CASES / "law-river-outlet.ini")
    if results.warnings:
        (warning,) = results.warnings.splitlines()
        assert "open" in warning and re.search(r"\bright\.\w+|\bright ?= ?\w+", warning)  # a key to set
    else:
        # The reach is still filling, 20000 s after the last rise of the discharge.
        assert np.median(results["h"]) == pytest.approx(5.66, rel=0.05)


def test_a_rotating_wave_keeps_its_phase():
    last = solve("rotating-wave").last
    wave = np.exp(1j * (10 * np.pi * (last["x"] - 1) + 60))
    assert np.abs(last["a"] - wave.real).mean() < 0.04
    assert np.abs(last["b"] - wave.imag).mean() < 0.04


def test_friction_slows_a_sheet_at_the_exact_rate():
    assert solve("slowing-sheet")["u"] == pytest.approx(0.01167, rel=0.01)


def test_the_values_of_a_split_side_belong_to_its_given_part():
    last = solve("split-side").last
    lower, upper = last["y"] < 0.4, last["y"] > 0.6
    assert last["u"][lower] == pytest.approx(0, abs=1e-12)  # round-off
    assert last["p"][lower] == pytest.approx(1, abs=1e-12)
    assert last["u"][upper, 0] == pytest.approx(0.1, rel=0.01)  # ten cells behind the inlet's wave


def test_refinement_finds_a_thin_wall():
    # A strip of the plane wave. The tolerance makes up for its fifth of the cells in the geometric mean.
    strip = ["grid.ny=4", "grid.ymax=0.2", "refine.tolerance=0.05"]
    peak = solve("thin-wall-refined", *strip).gauges["behind.p"].max()
    assert peak == pytest.approx(0.10, abs=0.01)  # one unit of the reference's last digit


def test_refinement_follows_a_weak_tsunami():
    assert solve("weak-tsunami").gauges["buoy.surface"].max() == pytest.approx(0.480, rel=0.05)
