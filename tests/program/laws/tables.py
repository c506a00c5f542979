"""The models and the features that all laws draw from.

Formulas are in the units L of length, V of speed and A of amplitude, and waves move at about V. A law sets
the state through definitions without units, in the place X, Y and the time tau:

    level    a gas's compression, a depth, or the value of a scalar; about 1
    heavy    a further factor of the density, which leaves the pressure alone
    U, W     the velocity along X and Y, which is Ux, Uy along the grid's axes
    Dx, Dy   the direction in which a scalar drifts, or a magnetic field points

Numbers that are drawn go into named constants, as a formula of a new shape has to be compiled.
"""

from typing import Callable, NamedTuple


class Model(NamedTuple):
    name: str
    traits: str  # words that laws and features choose by
    keys: list  # of a 1D case
    fields: dict  # the unit of each, and its initial value in that unit
    moved: dict  # the conserved quantities that terms act on, each with its field and the factor between them
    plane: list = []  # further keys of a 2D case
    vectors: list = [("u", "v")]

    def has(self, traits):
        return set(traits.split()) <= {self.name, *self.traits.split()}


def custom(variables, odd=None, **fluxes):
    keys = ["model.name=custom", f"model.variables={variables}", *[f"model.odd_x={odd}"] * bool(odd)]
    return keys + [f"flux.x.{name}={flux}" for name, flux in fluxes.items()]


def custom_plane(variables, odd=None, **fluxes):
    keys = [f"model.variables={variables}", *[f"model.odd_y={odd}"] * bool(odd)]
    return keys + [f"flux.y.{name}={flux}" for name, flux in fluxes.items()]


def momenta(density):
    return {"momentum_x": ("u", density), "momentum_y": ("v", density)}


VELOCITY = {"u": ("V", "Ux"), "v": ("V", "Uy")}
GAS = {"rho": ("A", "heavy*level"), **VELOCITY, "p": ("A*V^2", "level^1.4/1.4")}
MAGNETIC = {f"B{axis}": ("sqrt(A)*V", value) for axis, value in zip("xyz", ["Dx/3", "Dy/3", "level/3"])}
SOUND = {"p": ("A*V^2", "level"), **VELOCITY}
TYPED_MOMENTA = {"m": ("m", "1"), "n": ("n", "1")}

MODELS = [
    Model("euler", "system fluid gas contacts", ["model.name=euler"], GAS, momenta("rho")),
    Model(
        "navier-stokes", "system fluid gas viscous",
        ["model.name=navier-stokes", "model.viscosity=1e-3*A*V*L"], GAS, momenta("rho"),
    ),
    Model(
        "shallow-water", "system fluid",
        ["model.name=shallow-water", "model.g=V^2/A", "model.dry=1e-8*A"],
        {"h": ("A", "max(0, level - bed)"), **VELOCITY}, momenta("h"),
    ),
    Model(
        "mhd", "system fluid contacts", ["model.name=mhd"],
        {**GAS, "w": ("V", "0"), **MAGNETIC}, momenta("rho"), vectors=[("u", "v"), ("Bx", "By")],
    ),
    Model(
        "advection", "scalar", ["model.name=advection", "model.velocity_x=V*Dx"],
        {"u": ("A", "level")}, {"u": ("u", "1")}, ["model.velocity_y=V*Dy"], [],
    ),
    Model("burgers", "scalar", ["model.name=burgers"], {"u": ("V", "level")}, {"u": ("u", "1")}, [], []),
    Model(
        "typed-scalar", "scalar typed", custom("c", c="V*Dx*(c + c^2/A)/3"),
        {"c": ("A", "level")}, {"c": ("c", "1")}, custom_plane("c", c="V*Dy*(c + c^2/A)/3"), [],
    ),
    Model(
        "typed-sound", "system typed", custom("p u", "u", p="A*V^2*u", u="p/A"),
        SOUND, {"u": ("u", "1"), "v": ("v", "1")},
        ["flux.x.v=0", *custom_plane("p u v", "v", p="A*V^2*v", u=0, v="p/A")],
    ),
    Model(
        "typed-medium", "system typed layers",
        [*custom("e m", "m", e="u", m="p"), "primitive.p=A*V^2*e", "primitive.u=m/(A*heavy)",
         "conserved.e=p/(A*V^2)", "conserved.m=A*heavy*u"],
        SOUND, {"m": ("u", "A*heavy"), "n": ("v", "A*heavy")},
        ["flux.x.n=0", *custom_plane("e m n", "n", e="v", m=0, n="p"),
         "primitive.v=n/(A*heavy)", "conserved.n=A*heavy*v"],
    ),
    Model(
        "typed-water", "system typed", custom("h m", "m", h="m", m="m^2/h + V^2/A*h^2/2"),
        {"h": ("A", "level"), "m": ("A*V", "level*Ux"), "n": ("A*V", "level*Uy")}, TYPED_MOMENTA,
        ["flux.x.n=m*n/h", *custom_plane("h m n", "n", h="n", m="m*n/h", n="n^2/h + V^2/A*h^2/2")],
        [("m", "n")],
    ),
    Model(
        "typed-gas", "system typed",
        [*custom("rho m E", "m", rho="m", m="m^2/rho + p", E="(E + p)*m/rho"),
         "define.p=0.4*(E - m^2/rho/2)"],
        {"rho": ("A", "level"), "m": ("A*V", "level*Ux"), "n": ("A*V", "level*Uy"),
         "E": ("A*V^2", "level^1.4/0.56 + level*(U^2 + W^2)/2")}, TYPED_MOMENTA,
        ["flux.x.n=m*n/rho", "define.p=0.4*(E - (m^2 + n^2)/rho/2)",
         *custom_plane("rho m n E", "n", rho="n", m="m*n/rho", n="n^2/rho + p", E="(E + p)*n/rho")],
        [("m", "n")],
    ),
]


class Feature(NamedTuple):
    serves: Callable  # of a problem
    keys: Callable


def having(traits):
    return lambda problem: problem.model.has(traits)


def takes_shapes(problem):
    """A scalar would pile up at a body or an axis."""
    return problem.model.has("system") and not problem.model.has("mhd")


def relaxation(problem):
    """It pulls the velocity towards rest, or a scalar towards 1."""
    aim = " - {}" if problem.model.has("scalar") else ""
    return [
        f"source.{total}=-rate*V/L*{factor}*({field}{aim.format(problem.fields[field][0])})"
        for total, (field, factor) in problem.moved.items()
    ]


def diffusion(problem):
    return [
        f"diffusion.{axis}.{total}=spread*V*L*{factor}*{field}_{axis}"
        for total, (field, factor) in problem.moved.items()
        for axis in problem.axes
    ]


def stepper(name):
    return Feature(having(""), lambda problem: [f"scheme.stepper={name}"])


STEPPERS = ["hancock", "ssprk2", "ssprk3"]  # those that serve every model and feature
FEATURES = {
    "tracer": Feature(having("fluid"), lambda problem: ["model.tracers=dye", "initial.dye=tint"]),
    "friction": Feature(having("shallow-water"), lambda problem: ["model.manning=rough*A^(7/6)/(V*sqrt(L))"]),
    "bed": Feature(
        having("shallow-water"), lambda problem: ["initial.b=A*bed", "define.bed=0.2*cos(2*pi*X)*cos(2*pi*Y)"]
    ),
    "gravity": Feature(
        having("gas"), lambda problem: [f"model.gravity_{axis}=G{axis}*V^2/L" for axis in problem.axes]
    ),
    "solid": Feature(
        lambda problem: problem.dim == 2 and takes_shapes(problem),
        lambda problem: ["solid.shape=hypot(X - 0.71, Y - 0.43) - 0.16"],
    ),
    "cylinder": Feature(takes_shapes, lambda problem: ["grid.geometry=cylindrical"]),
    "sphere": Feature(
        lambda problem: problem.dim == 1 and takes_shapes(problem),
        lambda problem: ["grid.geometry=spherical"],
    ),
    # Small patches and a forced strip, so that levels meet on a small grid, whatever the solution.
    "levels": Feature(
        lambda problem: problem.dim == 2 and not problem.model.has("mhd"),
        lambda problem: ["refine.levels=1", "grid.patch=8", "refine.where=X < 0.2"],
    ),
    "source": Feature(having(""), relaxation),
    "diffusion": Feature(having(""), diffusion),
    **{name: stepper(name) for name in STEPPERS},
}

# What a law leaves unset. A definition that no formula uses is left out of the case.
DEFINITIONS = {
    "level": 1, "heavy": 1, "U": 0, "W": 0, "bed": 0, "tau": "t*V/L", "tint": "X + Y/3 < 0.47 ? 1 : 0.25",
    "slant": 1, "pull": 0.5, "rough": 0.5, "rate": 2, "spread": 1e-3,
}
