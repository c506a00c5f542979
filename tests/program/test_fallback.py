"""Flows that empty cells, so that `ldcu`, split steps and `jt` at order 3 must fall back to first order."""

import pytest

from harness import SCHEMES, run

STREAMS = {
    "line": ["grid.nx=60", "initial.u=x < 0.5 ? -12 : 12"],
    "plane": ["grid.nx=30", "grid.ny=27", "initial.u=12*sin(2*pi*x)", "initial.v=9*sin(2*pi*y)"],
    "shear": ["grid.nx=30", "grid.ny=3", "initial.u=x < 0.5 ? -12 : 12", "initial.v=-u"],
}
COLD_GAS = ["/dev/null", "model.name=euler", "initial.rho=1", "initial.p=1e-3", "boundary.all=periodic"]


@pytest.mark.parametrize(
    "streams, scheme",
    [
        *[("line", scheme) for scheme in ("ldcu", "jt-3")],
        *[("plane", scheme) for scheme in ("ldcu", "ldcu-split", "jt-3")],
        *[("shear", scheme) for scheme in ("ldcu", "ldcu-split")],  # where ldcu fails even at first order
    ],
)
def test_parting_streams_fall_back_and_keep_positivity_totals_and_bits(streams, scheme):
    case = [*COLD_GAS, *STREAMS[streams], "time.end=0.03", "output.history=1", *SCHEMES[scheme]]
    alone, shared = run(*case), run(*case, ranks=3)
    history = alone.history
    assert shared.summary["fallback_cells"] == alone.summary["fallback_cells"] > 0
    assert history["min_rho"].min() > 0 and history["min_p"].min() > 0
    totals = [name[len("total_"):] for name in history.dtype.names if name.startswith("total_")]
    assert max(alone.drift(total) for total in totals) < 2e-15
    assert shared.bits() == alone.bits()
