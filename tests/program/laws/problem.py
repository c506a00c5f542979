"""A problem in its own units and axes, the case file for it, and its solution in those same terms."""

import dataclasses
import re

import numpy as np

from harness import coarsen

from .tables import DEFINITIONS, FEATURES, Model

SIDES = {"x": ("left", "right"), "y": ("bottom", "top")}


@dataclasses.dataclass(frozen=True)
class Problem:
    model: Model
    cells: tuple  # along X, and in 2D along Y
    height: float = 1  # X runs from 0 to 1, and Y from 0 to this
    units: tuple = (1, 1, 1)  # L, V, A
    axes: str = "xy"  # the grid's axes that X and Y lie along; in 1D, "x"
    signs: tuple = (1, 1)  # -1 where X or Y runs against its axis
    sides: tuple = ()  # the kinds at the two ends of X, and of Y
    features: tuple = ()
    keys: tuple = ()  # as on a command line; they override all others

    def but(self, **changes):
        return dataclasses.replace(self, **changes)

    def plus(self, *keys, **definitions):
        return self.but(keys=(*self.keys, *keys, *defined(definitions)))

    def using(self, *features):
        return self.but(features=(*self.features, *features))

    def uses(self, *features):
        return any(feature in self.features for feature in features)

    def finer(self, factor):
        return self.but(cells=tuple(factor * count for count in self.cells))

    @property
    def dim(self):
        return len(self.cells)

    @property
    def curved(self):
        return self.uses("cylinder", "sphere")

    @property
    def fields(self):
        flat = self.dim == 1 and not self.model.has("mhd")
        absent = [second for _, second in self.model.vectors if flat]
        return {name: field for name, field in self.model.fields.items() if name not in absent}

    @property
    def leading(self):
        """The field that shows the level."""
        return next(iter(self.fields))

    @property
    def moved(self):
        return {total: pair for total, pair in self.model.moved.items() if pair[0] in self.fields}

    def unit(self, formula):
        return eval(formula.replace("^", "**"), dict(zip("LVA", self.units), sqrt=np.sqrt))

    def grid_keys(self):
        yield "define.Y=0"
        for place, axis, sign, count, size in zip("XY", self.axes, self.signs, self.cells, [1, self.height]):
            low, high = sorted([0, sign * size])
            yield from [f"grid.n{axis}={count}", f"grid.{axis}min={low}*L", f"grid.{axis}max={high}*L"]
            yield f"define.{place}={'-' * (sign < 0)}{axis}/L"

    def vector_keys(self):
        for name, parts in {"U": ("U", "W"), "D": ("1", "slant"), "G": ("-pull", "0")}.items():
            for axis, sign, part in zip(self.axes.ljust(2, "y"), self.signs, parts):
                yield f"define.{name}{axis}={'-' * (sign < 0)}({part})"

    def side_keys(self, state):
        """A given side holds the initial state."""
        names = [name for axis, sign in zip(self.axes, self.signs) for name in SIDES[axis][::sign]]
        for side, kind in zip(names, self.sides):
            if kind != "unnamed":
                yield f"boundary.{side}={kind}"
            if kind == "given":
                yield from (f"boundary.{side}.{value}" for value in state + ["dye=1"] * self.uses("tracer"))

    def all_keys(self):
        state = [f"{name}={unit}*({value})" for name, (unit, value) in self.fields.items()]
        yield from self.model.keys + self.model.plane * (self.dim == 2)
        yield from defined({**dict(zip("LVA", self.units)), **DEFINITIONS})
        yield from [*self.grid_keys(), *self.vector_keys(), *self.side_keys(state), "time.end=duration*L/V"]
        yield from (f"initial.{value}" for value in state)
        yield from (key for name in self.features for key in FEATURES[name].keys(self))
        yield from self.keys

    def values(self):
        return dict(key.split("=", 1) for key in self.all_keys())

    def text(self):
        sections = {}
        for key, value in without_idle_definitions(self.values()).items():
            section, name = re.fullmatch(r"(\w+(?:\.[xy](?=\.))?)\.(.+)", key).groups()
            sections.setdefault(section, []).append(f"{name} = {value}\n")
        return "\n".join(f"[{section}]\n" + "".join(lines) for section, lines in sections.items())


def defined(definitions):
    return [f"define.{name}={value}" for name, value in definitions.items()]


def without_idle_definitions(keys):
    """They would each get a warning."""
    words = set(re.findall(r"\w+", " ".join(keys.values())))
    kept = {key: value for key, value in keys.items() if not key.startswith("define.") or key[7:] in words}
    return keys if kept == keys else without_idle_definitions(kept)


class Solution:
    """Arrays are without units, vectors are along X and Y, and X is the last index."""

    def __init__(self, problem, results):
        self.problem, self.steps, self.history = problem, results.summary["steps"], results.history
        last = results.last
        self.fields = {name: self.turned(values) for name, values in self.scaled(last).items()}
        self.cells = self.scaled(results.patches or last)  # of all levels, in no order
        self.start = {name: self.turned(values) for name, values in self.scaled(results.first).items()}

    def scaled(self, snapshot):
        """The cells inside solids are masked."""
        problem, solid = self.problem, snapshot.get("fluid_fraction", 1) == 0
        fields = {
            name: np.ma.array(snapshot[name] / problem.unit(unit), mask=solid)
            for name, (unit, _) in problem.fields.items()
        }
        for names in problem.model.vectors:
            parts = [fields[names["xy".index(axis)]] for axis in problem.axes]
            fields.update(zip(names, [part * sign for part, sign in zip(parts, problem.signs)]))
        return fields

    def turned(self, values):
        values = values.T if self.problem.axes == "yx" else values
        return values[tuple(slice(None, None, sign) for sign in self.problem.signs[: values.ndim][::-1])]

    def extremes(self, field, unit="1"):
        """Over the whole history. A vector's parts are along the grid's axes here."""
        lowest, highest = self.history[f"min_{field}"].min(), self.history[f"max_{field}"].max()
        return np.array([lowest, highest]) / self.problem.unit(unit)


def greatest(*arrays):
    return np.max([np.abs(values).max() for values in arrays])


def difference(a, b):
    """The greatest, between two solutions on one grid."""
    return greatest(*(a.fields[name] - b.fields[name] for name in a.fields))


def distance(a, b, field):
    """The mean difference of two solutions, on the coarser of their grids."""
    count = min(a.fields[field].shape[-1], b.fields[field].shape[-1])
    first, second = (coarsen(one.fields[field], one.fields[field].shape[-1] // count) for one in (a, b))
    return np.abs(first - second).mean()
