"""Draws problems that combine features, and holds each to a manufactured solution and to the budget.

test_combinations.py runs the first few. For more, or to see one case:

    python3 tests/program/combinations.py FIRST_SEED COUNT
    python3 tests/program/combinations.py SEED
"""

import os
import random
import re
import sys
import tempfile
from pathlib import Path

import numpy as np

from harness import MPI_ENVIRONMENT, centra

# Of a field: its unit, in length L, speed V and amplitude A; its mean; the axis along which walls reverse it.
GAS = {"rho": ("A", 2, None), "u": ("V", 0.5, 0), "v": ("V", -0.3, 1), "p": ("A*V^2", 2, None)}
GAS_TOTALS = {"momentum_x": ("u", "rho"), "energy": ("p", "1")}
MODELS = {
    "advection": {
        "fields": {"u": ("A", 2, None)},
        "keys": "velocity_x = -V\nvelocity_y = V/2",
        "walls": False,
    },
    "burgers": {"fields": {"u": ("V", -1, None)}, "walls": False},
    "euler": {"fields": GAS, "totals": GAS_TOTALS},
    "navier-stokes": {"fields": GAS, "totals": GAS_TOTALS, "keys": "viscosity = 0.02*A*V*L"},
    "shallow-water": {
        "fields": {"h": ("A", 2, None), "u": ("V", 0.4, 0), "v": ("V", -0.3, 1)},
        "totals": {"momentum_x": ("u", "h")},
        "keys": "g = V^2/A\ndry = 1e-8*A",
    },
    "mhd": {"fields": {**GAS, "w": ("V", 0.2, None), "Bz": ("sqrt(A)*V", 1, None)}, "totals": GAS_TOTALS},
    "scalar": {
        "fields": {"c": ("A", 1, None)},
        "fluxes": lambda axis: {"c": "K*closed*V*(c + c^2/(4*A))".replace("closed", f"closed{axis}")},
    },
    "acoustics": {
        "fields": {"p": ("A*V", 0.5, None), "u": ("A", 0.2, 0), "v": ("A", -0.1, 1)},
        "fluxes": lambda axis: {"p": f"K*V^2*{'uv'[axis]}", "uv"[axis]: "p/K"},
    },
    "media": {
        "fields": {"p": ("A*V", 0.5, None), "u": ("A", 0.2, 0), "v": ("A", -0.1, 1)},
        "totals": {"e": ("p", "1/(K0*V^2)"), "m": ("u", "K0")},
        "maps": {"p": ("e", "K0*V^2*e", "p/(K0*V^2)"), "u": ("m", "m/K0", "K0*u")},
        "fluxes": lambda axis: {"e": f"K*{'uv'[axis]}", "mv"[axis]: "p"},
    },
    "products": {
        "fields": {"p": ("A*V", 2, None), "u": ("A", 0.2, 0), "v": ("A", -0.1, 1)},
        "fluxes": lambda axis: {"p": f"V^2*{'uv'[axis]}"},
        "products": lambda axis: {"uv"[axis]: f"-K*p/(2*A*V)*p_{'xy'[axis]}"},
    },
    "still": {"fields": {"a": ("A", 2, None), "b": ("1/A", 1, None)}, "fluxes": lambda axis: {}},
}

STEPPINGS = {
    "default": "",
    "lxf": "name = lxf",
    "jt": "name = jt",
    "jt-3": "name = jt\norder = 3",
    **{
        f"{name}-{stepper}": f"name = {name}\nstepper = {stepper}"
        for name in ("kt", "knp", "ldcu")
        for stepper in ("ssprk2", "ssprk3", "hancock", "split", "ctu")
    },
    "knp-1": "name = knp\norder = 1",
    "knp-3": "name = knp\norder = 3",
    "ldcu-5": "name = ldcu\norder = 5",
}
UNITS = [1e-20, 1e-7, 1, 1e9, 1e20]
FACTORS = {
    "model": list(MODELS),
    "dim": [1, 1, 2],
    "source": ["none", "mild", "stiff", "very stiff", "nonlinear", "timed"],
    "diffusion": ["none", "linear", "strong", "nonlinear", "variable"],
    "method": ["implicit", "explicit", "auto"],
    "coefficient": ["constant", "place", "time", "both"],
    "sides_x": ["periodic", "given", "wall", "outflow", "open", "flux"],
    "sides_y": ["periodic", "given", "wall", "outflow", "open", "flux"],
    "gravity": [0, -1.5],
    "tracer": [False, False, True],
    "manning": [0, 0.5, 3],
    "stepping": list(STEPPINGS),
    "length": UNITS,
    "speed": UNITS,
    "amplitude": UNITS,
}

# From this seed on, a draw has a curved geometry or a solid, and only what those can serve.
FIRST_SHAPED = 10**6
SHAPED = {
    **FACTORS,
    "model": [name for name in MODELS if name not in ("mhd", "products")],
    "stepping": ["default"] * 4 + [name for name in STEPPINGS if re.search("ssprk|hancock|ctu|-1", name)],
    "shape": ["cylinder", "sphere", "axis", "slip", "noslip", "axis and slip"],
    "hollow": [False, True],
}


def draw(seed):
    """Each run of as many seeds as a factor has values, from a multiple of that on, draws them all."""
    return {
        name: random.Random(f"{name} {seed // len(values)}").sample(values, len(values))[seed % len(values)]
        for name, values in (SHAPED if seed >= FIRST_SHAPED else FACTORS).items()
    }


def shape(kind, place, odd, phase):
    """A factor of a field along one axis, which fits the sides there."""
    if kind == "wall" and odd:
        return f"sin(pi*{place})"
    if kind in ("wall", "outflow", "level"):
        return f"cos(pi*{place})"
    return f"sin({'2*pi' if kind == 'periodic' else 2.5}*{place} + {phase} - tau)"


class Problem:
    def __init__(self, factors):
        self.factors, self.model, self.dim = factors, MODELS[factors["model"]], factors["dim"]
        form = factors.get("shape", "")
        self.dim = 1 if form in ("cylinder", "sphere") else 2 if form else self.dim
        self.geometry = (
            "spherical" if form == "sphere" else "cylindrical" if re.match("cyl|axis", form) else ""
        )
        self.solid = "slip" in form and self.model.get("walls", True)
        self.typed = "fluxes" in self.model
        self.sides = [factors["sides_x"], factors["sides_y"]][: self.dim]
        self.sides = [
            kind if kind != "wall" or self.model.get("walls", True) else "given" for kind in self.sides
        ]
        self.inner_radius = int(factors["hollow"] or "walls" in self.model) if self.geometry else 0
        if self.geometry and (not self.inner_radius or self.sides[-1] == "periodic"):
            self.sides[-1] = "given" if self.inner_radius else "wall"
        flat = self.dim == 1 and factors["model"] != "mhd"
        self.fields = {
            name: field for name, field in self.model["fields"].items() if not (flat and field[2] == 1)
        }
        self.totals = self.model.get("totals", {name: (name, "1") for name in self.fields})
        self.carried = "totals" in self.model and not self.typed  # its first field is a density
        self.maps = self.model.get("maps", {})
        self.variables = [self.maps.get(name, [name])[0] for name in self.fields]
        if self.carried and factors["tracer"]:
            self.totals = {**self.totals, "dye": ("dye", next(iter(self.fields)))}
            self.fields["dye"] = ("L", 1, None)

    def diffuses(self):
        return self.factors["diffusion"] != "none" or self.factors["model"] == "navier-stokes"

    def closure(self, axis):
        """A factor of a scalar's flux, which is 0 on walls."""
        return (f"sin(pi*{'XY'[axis]})" if self.sides[axis] == "wall" else "1") + "*away" * self.solid

    def sticks(self):
        return self.factors.get("shape") == "noslip" and self.diffuses() and "u" in self.fields

    def method(self):
        return "explicit" if self.solid else self.factors["method"]

    def exact(self):
        for n, (name, (unit, mean, odd)) in enumerate(self.fields.items()):
            kinds = ["level" if kind == "open" and self.diffuses() else kind for kind in self.sides]
            shapes = [shape(kind, "XY"[axis], odd == axis, n + axis) for axis, kind in enumerate(kinds)]
            level = 0 if odd is not None and odd < self.dim and self.sides[odd] == "wall" else mean
            if self.solid:
                shapes, level = [*shapes, "away"], level if odd is None else f"away*{level}"
            yield f"{name} = {unit}*({level} + 0.25*{'*'.join(shapes)}*cos({n}/3 - 2*tau))"
        if self.factors["model"] == "mhd":  # free of divergence, and of any component that a wall reverses
            for axis, name in enumerate(["Bx", "By"]):
                other = 1 - axis
                varies = (
                    f" + 0.2*{shape(self.sides[other], 'XY'[other], False, 1)}" if other < self.dim else ""
                )
                closed = axis < self.dim and self.sides[axis] == "wall"
                yield f"{name} = {0 if closed else f'sqrt(A)*V*(0.5{varies})'}"
        if self.factors["model"] == "shallow-water" and self.factors["coefficient"] != "constant":
            yield "b = 0.2*A*" + "*".join(f"cos(2*pi*{place})" for place in "XY"[: self.dim])

    def coefficient(self, kind):
        waves = [
            f"0.3*sin({'2*pi' if side == 'periodic' else 2}*{place} + 1)"
            for side, place in zip(self.sides, "XY")
        ]
        return " + ".join(
            ["1", *waves * (kind in ("place", "both")), *["0.3*sin(5*tau)"] * (kind in ("time", "both"))]
        )

    def sources(self):
        kind = self.factors["source"]
        rate = {
            "mild": "1",
            "stiff": "300",
            "very stiff": "1e9",
            "nonlinear": "50",
            "timed": "40*sin(4*tau)^2",
        }
        for total, (field, density) in list(self.totals.items())[-2:] if kind != "none" else []:
            unit = self.fields[field][0]
            law = f"({field} + {field}^3/({unit})^2)" if kind == "nonlinear" else field
            yield f"{total} = -{rate[kind]}*K*V/L*{density}*{law}"

    def sources_and_products(self):
        lines = dict(line.split(" = ") for line in self.sources())
        for axis in range(self.dim) if "products" in self.model else []:
            for name, product in self.model["products"](axis).items():
                lines[name] = lines.get(name, "") + product
        return [f"{name} = {formula}" for name, formula in lines.items()]

    def diffusion(self, axis):
        kind, explicit = self.factors["diffusion"], self.method() == "explicit"
        for total, (field, density) in self.totals.items() if kind != "none" else []:
            factor = {
                "linear": "0.02",
                "strong": "0.1" if explicit else "5",
                "nonlinear": f"0.01*(1 + {field}^2/({self.fields[field][0]})^2)",
                "variable": "0.03*K",
            }[kind]
            yield f"{total} = {factor}*V*L*{density}*{field}_{'xy'[axis]}"

    def boundary(self):
        for axis, kind in enumerate(self.sides):
            for side, sign in zip([("left", "right"), ("bottom", "top")][axis], "+-"):
                yield f"{side} = {'given' if kind == 'flux' else kind}"
                if kind == "flux":
                    yield f"{side}.flux.{self.first_total()} = {sign}({self.first_flux(axis)})"

    def first_total(self):
        return "mass" if self.carried else self.variables[0]

    def first_flux(self, axis):
        """Along an axis, in the fields. Their derivatives are central differences of [exact]."""
        name, model = next(iter(self.fields)), self.factors["model"]
        if self.carried:
            return f"{name}*{'uv'[axis]}"
        waves = (
            self.model["fluxes"](axis).get(self.variables[0], 0)
            if self.typed
            else {"burgers": "u^2/2", "advection": ["-V*u", "V/2*u"][axis]}[model]
        )
        formula, place = next(self.exact()).split(" = ")[1].replace("away", "1"), "XY"[axis]
        ahead, behind = (formula.replace(place, f"({place} {sign} 1e-5)") for sign in "+-")
        slope = f"(({ahead}) - ({behind}))/(2e-5*L*{1.25 if axis else 1})"
        spread = next(self.diffusion(axis), "= 0").split("= ")[1]
        return f"{waves} - " + spread.replace(f"{name}_{'xy'[axis]}", slope)

    def model_keys(self):
        if not self.typed:
            lines = [f"name = {self.factors['model']}", *self.model.get("keys", "").splitlines()]
            if self.factors["model"] in ("euler", "navier-stokes"):
                lines += [f"gravity_{axis} = {self.factors['gravity']}*V^2/L" for axis in "xy"]
            lines += ["tracers = dye"] * ("dye" in self.fields)
            if self.factors["model"] == "shallow-water":
                lines.append(f"manning = {self.factors['manning']}*K0*A^(7/6)/(V*sqrt(L))")
            return [line for line in lines if self.dim == 2 or "_y" not in line]
        odd = [
            [name for name, field in zip(self.variables, self.fields.values()) if field[2] == axis]
            for axis in range(self.dim)
        ]
        return [
            "name = custom",
            "variables = " + " ".join(self.variables),
            *[f"odd_{axis} = {' '.join(names) or 'none'}" for axis, names in zip("xy", odd)],
        ]

    def text(self):
        factors, axes = self.factors, range(self.dim)
        left, bottom = self.inner_radius if self.geometry and self.dim == 1 else -1, self.inner_radius
        sections = {
            "model": self.model_keys(),
            "define": [
                *[f"{name} = {factors[key]}" for name, key in zip("LVA", ["length", "speed", "amplitude"])],
                f"X = x/L - {left}",
                *[f"Y = (y/L - {bottom})/1.25"] * (self.dim == 2),
                # It is level and 0 on the solid, where it makes any wall fit, and 1 at the sides.
                *["gap = sqrt((X - 0.49)^2 + (Y - 0.5)^2) - 0.11", "away = sin(pi/2*min(1, gap/0.37))^2"]
                * self.solid,
                "tau = t*V/L",
                "K = " + self.coefficient(self.factors["coefficient"]),
                "K0 = "
                + self.coefficient("constant" if self.factors["coefficient"] == "constant" else "place"),
                *[f"closed{n} = {self.closure(n)}" for n in axes],
            ],
            "grid": [
                f"xmin = {left}*L",
                f"xmax = {left + 1}*L",
                *["nx = 32"] * (self.dim == 1),
                *["nx = 16", "ny = 15", f"ymin = {bottom}*L", f"ymax = {bottom + 1.25}*L"] * (self.dim == 2),
                *[f"geometry = {self.geometry}"] * bool(self.geometry),
            ],
            "solid": ["shape = gap", f"wall = {'noslip' if self.sticks() else 'slip'}"] * self.solid,
            "primitive": [f"{name} = {there}" for name, (_, there, _) in self.maps.items()],
            "conserved": [f"{name} = {back}" for name, _, back in self.maps.values()],
            "source": self.sources_and_products(),
            "exact": self.exact(),
            "boundary": self.boundary(),
            "scheme": STEPPINGS[factors["stepping"]].splitlines(),
            "time": ["end = 0.25*L/V", "tolerance = 1e-3"],
        }
        for axis in axes:
            sections[f"diffusion.{'xy'[axis]}"] = self.diffusion(axis)
            if self.typed:
                fluxes = self.model["fluxes"](axis)
                sections[f"flux.{'xy'[axis]}"] = [
                    f"{name} = {fluxes.get(name, 0)}" for name in self.variables
                ]
        if self.diffuses():
            sections["diffusion"] = [f"method = {self.method()}"]
        return "".join(
            f"[{name}]\n" + "".join(f"{line}\n" for line in lines) for name, lines in sections.items()
        )

    def is_refused(self):
        """Whether the manual says that the scheme cannot serve the model."""
        stepping, model = self.factors["stepping"], self.factors["model"]
        staggered, split = stepping in ("lxf", "jt", "jt-3"), stepping.endswith("split")
        if stepping.endswith("ctu") and ("dye" in self.fields or (model == "mhd" and self.dim == 2)):
            return True
        if stepping.endswith("ctu") and model == "shallow-water" and self.factors["manning"]:
            return True
        if model == "products":
            return staggered or split or stepping == "knp-3" or stepping.startswith("ldcu")
        return (
            staggered
            and "dye" in self.fields
            or (staggered or split)
            and (model == "shallow-water" or (model == "mhd" and self.dim == 2))
        )

    def expected_order(self):
        """Outflow and open sides start from a copy of the last cell, which is of first order. So is the end
        cell if a given flux goes with the diffusion, and the stepper takes that apart from the waves, or
        if it is staggered."""
        apart = re.search("hancock|split|ctu|jt" if self.diffuses() else "jt", self.factors["stepping"])
        copies = "outflow" in self.sides or "open" in self.sides or ("flux" in self.sides and apart)
        return 1 if self.factors["stepping"] in ("lxf", "knp-1") or copies else 2

    def unit(self, field):
        values = dict(
            zip("LVA", (self.factors[key] for key in ["length", "speed", "amplitude"])), sqrt=np.sqrt
        )
        return eval(self.fields[field][0].replace("^", "**"), values)


def check(seed, folder):
    """Fails unless the errors are small and fall at the scheme's order, and the budget closes."""
    problem = Problem(draw(seed))
    Path(folder, "case.ini").write_text(problem.text())
    result = centra(
        "converge", "case.ini", "--manufacture", "--levels", 3, cwd=folder, status=None, timeout=200
    )
    if problem.is_refused():
        assert result.returncode == 2 and re.search(
            "cannot serve|out of range for", result.stderr
        ), result.stderr
        return
    # Advice on gravity is for real atmospheres.
    warnings = [
        line for line in result.stderr.splitlines() if "Use open" not in line and "atmosphere" not in line
    ]
    assert result.returncode == 0 and not warnings, result.stderr
    assert float(re.search(r"imbalance: (\S+)", result.stdout)[1]) < 1e-12, result.stdout
    rows = [line.split() for line in result.stdout.splitlines()]
    errors = sum(
        np.array([float(row[2]) for row in rows if row[0] == name]) / problem.unit(name)
        for name in problem.fields
    )
    errors /= len(problem.fields)
    # Limiters and coarse grids cost up to half an order; errors far below the bound may cancel on one grid.
    order, bound = {1: (0.6, 0.04), 2: (1.5, 2e-3)}[problem.expected_order()]
    best = max(np.log2(errors[1] / errors[2]), np.log2(errors[0] / errors[2]) / 2)
    assert errors[2] < bound / 200 or (
        errors[2] < bound and best > order
    ), f"errors {errors}, order {best:.2f}"


def use_quick_compiler(folder, environment):
    """Draws are small, so compiling takes most of their time. The bits do not depend on the optimiser."""
    script = Path(folder, "quick-cc")
    script.write_text(f'#!/bin/sh\nexec {os.environ.get("CC", "cc")} "$@" -O1\n')
    script.chmod(0o755)
    environment.update({"CENTRA_CC": str(script), "CENTRA_CACHE": str(Path(folder, "cache"))})


def main(first, count=None):
    if count is None:
        print(f"# {draw(first)}\n{Problem(draw(first)).text()}")
        return 0
    failures = 0
    for seed in range(first, first + count):
        with tempfile.TemporaryDirectory() as folder:
            os.environ.update(MPI_ENVIRONMENT, OMPI_MCA_orte_tmpdir_base=folder)
            use_quick_compiler(folder, os.environ)
            try:
                check(seed, folder)
            except Exception as failure:  # a time-out too
                failures += 1
                print(seed, *draw(seed).values(), "|", " ".join(str(failure).split())[:300], flush=True)
    print(f"{count - failures} passed, {failures} failed")
    return failures > 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
