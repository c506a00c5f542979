"""Periodic data with no uniform region, for each built-in model."""

from typing import List

from runner import square

WAVE = "0.2*sin(2*pi*(x + 2*y))"
FLOW = ["initial.u=0.5*sin(2*pi*y)", "initial.v=0.5*cos(2*pi*x)"]
GAS = [f"initial.rho=1 + {WAVE}", *FLOW, "initial.p=1 + 0.1*cos(2*pi*x)"]

MODELS = {
    "euler": GAS,
    "navier-stokes": [*GAS, "model.viscosity=1e-5", "diffusion.method=explicit"],
    "mhd": [*GAS, "initial.w=0.1", "initial.Bx=sin(2*pi*y)", "initial.By=sin(2*pi*x)", "initial.Bz=0.1"],
    "shallow-water": [f"initial.b={WAVE}", "initial.h=1 - b/2", *FLOW, "model.g=1"],
    "euler-poisson": [
        f"initial.n=0.5 + {WAVE}",
        "initial.doping=0.5",
        *FLOW,
        "initial.T=0.1",
        "model.kappa0=0",
    ],
    "incompressible": [f"initial.vorticity={WAVE} + cos(2*pi*x)"],
    "burgers": [f"initial.u=1 + {WAVE}"],
    "advection": [f"initial.u={WAVE}"],
}


def wave_case(model: str, cells: int, updates: float) -> List[str]:
    """A run of about that many cell updates, and at least 6 steps."""
    steps, dt = max(6, 2 * round(updates / cells**2 / 2)), 0.05 / max(cells, 400)
    return [
        "/dev/null",
        f"model.name={model}",
        *MODELS[model],
        *square(cells),
        "boundary.all=periodic",
        f"time.dt={dt!r}",
        f"time.end={steps * dt!r}",
    ]
