"""Every bundled case runs, on a small grid."""

import re

import numpy as np
import pytest

from harness import ROOT, run, square

CASES = sorted((ROOT / "cases").glob("*.ini"))


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_a_bundled_case_runs_to_its_end(path):
    sizes = {key: int(cells) for key, cells in re.findall(r"^(n[xy]) = (\d+)", path.read_text(), re.M)}
    factor = max(1, min(sizes.values()) // (32 if "ny" in sizes else 100))
    result = run(path.stem, *[f"grid.{key}={cells // factor}" for key, cells in sizes.items()])
    assert result.summary["status"] == "finished"
    assert all(np.isfinite(values).all() for values in result.last.values())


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
    (sw, se), (nw, ne) = [[{name: round(fields[name][j, i], 10) for name in ("rho", "u", "v", "p")}
                           for i in range(2)] for j in range(2)]
    for left, right, normal in [(sw, se, "u"), (nw, ne, "u"), (sw, nw, "v"), (se, ne, "v")]:
        assert single_wave_residual(left, right, normal) < 2e-3
