"""The table of capabilities is what the manual says, and what the program refuses."""

from capabilities import PAGE, SCHEMES, STEPPERS, are_rivals, page, pairing, pairs, table
from harness import refusal, square, typed

SOUND = ["grid.nx=16", "time.end=1", "model.odd_x=u", "model.odd_y=none", "initial.p=0", "initial.u=0"]
LAYERS = ["primitive.p=K*e", "conserved.e=p/K", "define.K=x < 0.5 ? 1 : 2", "flux.y.e=0", "flux.y.u=0"]
# A case for each capability that needs a model of its own, and the overrides for each other one.
CASES = {
    "mhd": ["brio-wu", "grid.xmin=0", "scheme.order="],
    "2D mhd": ["orszag-tang", "scheme.order="],
    "Poisson equations": ["shear-layer", "model.viscosity=0", "grid.ymin=0", "scheme.order="],
    "Hamilton-Jacobi equations": ["eikonal", "grid.ymin=0"],
    "shallow water": ["dam-break", "grid.xmin=0"],
    "friction": ["dam-break", "grid.xmin=0", "model.manning=0.1"],
    "layered media": typed("eu", *SOUND, *LAYERS, flux=["u", "p"]),
    "non-conservative products": typed(
        "pu", *SOUND, "flux.y.p=0", "flux.y.u=0", flux=["u", 0], source=[0, "-p*p_x"]
    ),
}
OVERRIDES = {
    "1D": [],
    "2D": square(16),
    "tracers": ["model.tracers=dye"],
    "diffusion": ["diffusion.x.mass=rho_x"],
    "implicit diffusion": ["diffusion.x.mass=rho_x", "diffusion.method=implicit"],
    "grid.patch": ["grid.patch=8"],
    "curved geometry": ["grid.geometry=cylindrical"],
    "solids": [*square(16), "solid.shape=x - 0.1"],
    "refinement": [*square(16), "refine.levels=1"],
    **{f"order {order}": [f"scheme.order={order}"] for order in (3, 5)},
    **{name: [f"scheme.name={name}"] for name in SCHEMES},
    **{name: [f"scheme.stepper={name}"] for name in STEPPERS},
}


def test_the_manual_has_the_table_of_the_program():
    assert PAGE.read_text() == page(), "run tests/program/capabilities.py"
    assert {*SCHEMES, *STEPPERS} <= set(table())


def test_each_refused_pair_is_refused_by_name_and_with_advice():
    possible = [pair for pair in sorted(pairs(table())) if not are_rivals(*pair)]
    refused = [pair for pair in possible if pairing(*pair) == "refused"]
    assert len(refused) > 100
    unnamed = []
    for pair in refused:
        case = next((CASES[name] for name in pair if name in CASES), ["sod", "grid.xmin=0"])
        words = [word for name in pair for word in OVERRIDES.get(name, [])] + ["grid.ny="] * ("1D" in pair)
        message = refusal("check", *case, *words)
        names, _, advice = message.partition("; ")
        if not (all(name in names for name in pair) and "cannot serve" in names and len(advice.split()) > 1):
            unnamed.append(f"{pair}: {message}")
    assert not unnamed, "\n".join(unnamed)
