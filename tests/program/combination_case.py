"""The case file of one combination of features, with a manufactured solution that fits them all."""

import re

import numpy as np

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

# The same medium in two layers, which meet on a face.
LAYERS = {
    **MODELS["media"],
    "fluxes": lambda axis: {"e": "uv"[axis], "mv"[axis]: "p"},  # a smooth coefficient would be of first order
    "maps": {"p": ("e", "KL*V^2*e", "p/(KL*V^2)"), "u": ("m", "m/KL", "KL*u")},
}

# A scheme, with a stepper or an order or both.
STEPPINGS = [
    *["default", "lxf", "jt", "jt-3"],
    *[f"{name}-{stepper}" for name in ("kt", "knp", "ldcu")
      for stepper in ("ssprk2", "ssprk3", "hancock", "split", "ctu")],
    *["knp-1", "knp-3", "ldcu-5"],
]

# In V/L and V*L. The strong ones hold the solution so firmly that no error of the flux shows.
RATES = {"mild": 1.1, "stiff": 300, "very stiff": 1e9, "nonlinear": 50, "timed": 40}
DIFFUSIVITIES = {"linear": 0.02, "strong": 5, "nonlinear": 0.01, "variable": 0.03}

# Offsets from the centre of a disc. Sides cut one in half, so that a mirror or a period completes it.
BODIES = {
    "inside": ("X - 0.49", "Y - 0.5"),
    "on sides_x": ("min(X, 1 - X)", "Y - 0.5"),
    "on sides_y": ("X - 0.49", "min(Y, 1 - Y)"),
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
        self.factors, self.dim = factors, factors["dim"]
        self.model = {**MODELS, "layers": LAYERS}[factors["model"]]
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
        return "explicit" if self.solid or self.factors.get("refined") else self.factors["method"]

    def scheme(self):
        name, *more = self.factors["stepping"].split("-")
        keys = {"order" if word.isdigit() else "stepper": word for word in more}
        return {} if name == "default" else {"name": name, **keys}

    def capabilities(self):
        """Those of the program's table that the case has, and how it is run."""
        factors, model, scheme = self.factors, self.factors["model"], self.scheme()
        has = {
            f"{self.dim}D": True,
            "mhd": model == "mhd",
            "2D mhd": model == "mhd" and self.dim == 2,
            "shallow water": model == "shallow-water",
            "layered media": model == "layers",
            "non-conservative products": model == "products",
            "tracers": "dye" in self.fields,
            "friction": model == "shallow-water" and factors["manning"],
            "gravity": model in ("euler", "navier-stokes") and factors["gravity"],
            "sources": factors["source"] != "none",
            "diffusion": self.diffuses(),
            "implicit diffusion": self.diffuses() and self.method() == "implicit",
            "[equilibrium]": factors.get("equilibrium"),
            "initial arrays": factors.get("arrays"),
            "grid.patch": factors.get("patches") or factors.get("refined"),
            "curved geometry": self.geometry,
            "solids": self.solid,
            "refinement": factors.get("refined"),
            "ranks": factors.get("ranks"),
            "restarts": factors.get("restarts"),
        }
        methods = {f"order {word}" if key == "order" else word for key, word in scheme.items()} - {"order 1"}
        return methods | {name for name, present in has.items() if present}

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

    def strengths(self):
        nu = DIFFUSIVITIES.get(self.factors["diffusion"], 0)
        return {
            "rate": RATES.get(self.factors["source"], 0),
            "nu": min(nu, 0.1) if self.method() == "explicit" else nu,
        }

    def weakening(self):
        """Overrides that make the strong terms mild. Only numbers change, so nothing is compiled again."""
        most = {"rate": RATES["mild"], "nu": DIFFUSIVITIES["variable"]}
        return [f"define.{name}={most[name]}" for name, size in self.strengths().items() if size > most[name]]

    def sources(self):
        kind = self.factors["source"]
        rate = "rate*sin(4*tau)^2" if kind == "timed" else "rate"
        for total, (field, density) in list(self.totals.items())[-2:] if kind != "none" else []:
            unit = self.fields[field][0]
            law = f"({field} + {field}^3/({unit})^2)" if kind == "nonlinear" else field
            yield f"{total} = -{rate}*K*V/L*{density}*{law}"

    def sources_and_products(self):
        lines = dict(line.split(" = ") for line in self.sources())
        for axis in range(self.dim) if "products" in self.model else []:
            for name, product in self.model["products"](axis).items():
                lines[name] = lines.get(name, "") + product
        return [f"{name} = {formula}" for name, formula in lines.items()]

    def diffusion(self, axis):
        kind = self.factors["diffusion"]
        for total, (field, density) in self.totals.items() if kind != "none" else []:
            law = {"nonlinear": f"(1 + {field}^2/({self.fields[field][0]})^2)", "variable": "K"}.get(kind, 1)
            yield f"{total} = nu*{law}*V*L*{density}*{field}_{'xy'[axis]}"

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
        formula, place = next(self.exact()).split(" = ")[1], "XY"[axis]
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
            if self.factors["model"] == "shallow-water" and self.factors["manning"]:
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

    def corner(self):
        return self.inner_radius if self.geometry and self.dim == 1 else -1, self.inner_radius

    def definitions(self):
        factors, (left, bottom) = self.factors, self.corner()
        yield from (f"{name} = {factors[key]}" for name, key in zip("LVA", ["length", "speed", "amplitude"]))
        yield from (f"{name} = {size}" for name, size in self.strengths().items() if size)
        yield f"X = x/L - {left}"
        if self.dim == 2:
            yield f"Y = (y/L - {bottom})/1.25"
        if self.solid:
            yield "gap = sqrt(({})^2 + ({})^2) - 0.11".format(*BODIES[factors["body"]])
            # It is level and 0 on the solid, where it makes any wall fit, and level across the sides.
            yield "away = sin(pi/2*min(1, gap/0.37))^2"
        # It must leave an equilibrium from rest.
        yield "tau = sqrt((t*V/L)^2 + 0.01) - 0.1" if factors.get("equilibrium") else "tau = t*V/L"
        yield from ["KL = X < 0.5 ? 1 : 2"] * (factors["model"] == "layers")
        yield "K = " + self.coefficient(factors["coefficient"])
        yield "K0 = " + self.coefficient("constant" if factors["coefficient"] == "constant" else "place")
        yield from (f"closed{axis} = {self.closure(axis)}" for axis in range(self.dim))

    def grid(self):
        left, bottom = self.corner()
        return [
            f"xmin = {left}*L",
            f"xmax = {left + 1}*L",
            *["nx = 32"] * (self.dim == 1),
            *["nx = 16", "ny = 15", f"ymin = {bottom}*L", f"ymax = {bottom + 1.25}*L"] * (self.dim == 2),
            *[f"geometry = {self.geometry}"] * bool(self.geometry),
            *["patch = 8"] * ("grid.patch" in self.capabilities()),
        ]

    def text(self):
        factors, axes = self.factors, range(self.dim)
        sections = {
            "model": self.model_keys(),
            "define": self.definitions(),
            "grid": self.grid(),
            "solid": ["shape = gap", f"wall = {'noslip' if self.sticks() else 'slip'}"] * self.solid,
            "primitive": [f"{name} = {there}" for name, (_, there, _) in self.maps.items()],
            "conserved": [f"{name} = {back}" for name, _, back in self.maps.values()],
            "source": self.sources_and_products(),
            "exact": self.exact(),
            "boundary": self.boundary(),
            "scheme": [f"{key} = {word}" for key, word in self.scheme().items()],
            "time": ["end = 0.25*L/V", "tolerance = 1e-3"],
        }
        for axis in axes:
            sections[f"diffusion.{'xy'[axis]}"] = self.diffusion(axis)
            if self.typed:
                fluxes = self.model["fluxes"](axis)
                sections[f"flux.{'xy'[axis]}"] = [
                    f"{name} = {fluxes.get(name, 0)}" for name in self.variables
                ]
        if factors.get("equilibrium"):
            sections["equilibrium"] = [line.replace("tau", "0") for line in self.exact()]
            if "h" in self.fields and factors["coefficient"] == "constant":
                sections["equilibrium"].append("b = 0")
        if factors.get("refined"):  # a quarter of the domain, on every grid
            where = "where = abs(X - 0.25) < 0.1 && abs(Y - 0.25) < 0.1"
            sections["refine"] = ["levels = 1", "tolerance = 1e9", where]
        if self.diffuses():
            sections["diffusion"] = [f"method = {self.method()}"]
        return "".join(
            f"[{name}]\n" + "".join(f"{line}\n" for line in lines) for name, lines in sections.items()
        )

    def features(self):
        """The factors that take effect in the case, with the values that they have there."""
        factors, model = self.factors, self.factors["model"]
        form = factors.get("shape", "")
        effective = {
            "method": self.diffuses(),
            "coefficient": any(re.search(r"\bK\b", line) for line in self.equation()),
            "gravity": model in ("euler", "navier-stokes"),
            "tracer": self.carried,
            "manning": model == "shallow-water",
            "shape": (self.solid or "slip" not in form) and (self.sticks() or form != "noslip"),
            "hollow": bool(self.geometry),
            "body": self.solid,
            "sides_y": self.dim == 2,
        }
        actual = dict(zip(["sides_x", "sides_y"], self.sides), dim=self.dim, method=self.method())
        actual["hollow"] = bool(self.inner_radius)
        return {name: actual.get(name, value) for name, value in factors.items() if effective.get(name, True)}

    def equation(self):
        fluxes = self.model["fluxes"](0).values() if self.typed else []
        return [*fluxes, *self.sources_and_products(), *self.diffusion(0)]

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
