"""Every bundled case runs, on a small grid."""

import numpy as np
import pytest

from harness import ROOT, centra, coarsen, l1, run, shrunk, square

CASES = sorted((ROOT / "cases").glob("*.ini"))


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_a_bundled_case_runs_to_its_end_and_resumes_without_a_warning(path):
    result = run(*shrunk(path.stem, 32))
    assert result.summary["status"] == "finished"
    fields = {name: values for name, values in result.last.items() if name not in ("x", "y")}
    assert all(
        (np.isfinite(values) == (fields.get("fluid_fraction", 1) > 0)).all() or name == "fluid_fraction"
        for name, values in fields.items()
    )
    assert not centra("resume", result.folder).stderr


def single_wave_residual(left, right, normal):
    """How far two states are from being joined by one contact, shock or rarefaction."""
    jump = abs(right[normal] - left[normal])
    shear = abs(right["uv".replace(normal, "")] - left["uv".replace(normal, "")])
    if left["p"] == right["p"]:
        return jump
    ratio, compression = right["p"] / left["p"], right["rho"] / left["rho"]
    if right[normal] < left[normal]:
        expected = np.sqrt((right["p"] - left["p"]) * (1 / left["rho"] - 1 / right["rho"]))
        return shear + abs(jump - expected) + abs(compression * (6 + ratio) / (6 * ratio + 1) - 1)
    sounds = [np.sqrt(1.4 * side["p"] / side["rho"]) for side in (left, right)]
    return shear + abs(jump - 5 * np.ptp(sounds)) + abs(compression / ratio ** (1 / 1.4) - 1)


@pytest.mark.parametrize("number", range(1, 20))
def test_each_interface_of_a_riemann_problem_is_a_single_wave(number):
    fields = run(f"riemann2d-{number:02d}", *square(2), "time.end=0").last
    (sw, se), (nw, ne) = [
        [{name: round(fields[name][j, i], 10) for name in ("rho", "u", "v", "p")} for i in range(2)]
        for j in range(2)
    ]
    for left, right, normal in [(sw, se, "u"), (nw, ne, "u"), (sw, nw, "v"), (se, ne, "v")]:
        assert single_wave_residual(left, right, normal) < 2e-3


@pytest.mark.parametrize("number", range(1, 20))
def test_the_quick_settings_hold_up_on_every_riemann_problem(number):
    case = f"riemann2d-{number:02d}"
    reference = coarsen(run(case, *square(192), "scheme.name=knp", "scheme.stepper=hancock")["rho"], 4)
    split, plain = (
        l1(run(case, *square(48), scheme)["rho"], reference)
        for scheme in ("scheme.stepper=split", "scheme.name=knp")
    )
    # Problem 1 is rarefactions alone, where a sharper flux has nothing to gain.
    assert split < plain * (1.2 if number == 1 else 1)
