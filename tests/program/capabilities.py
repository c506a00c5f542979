"""The program's table of capabilities. To write it into the manual:

    python3 tests/program/capabilities.py
"""

import functools
import itertools
import re

from harness import ROOT, centra

PAGE = ROOT / "docs" / "capabilities.md"
MARKS = {"works": "yes", "refused": "**no**", "ignored": "-"}
SCHEMES = ["jt", "nt", "lxf", "kt", "knp", "ldcu", "fourier-sv", "legendre-sv", "chebyshev-sv"]
STEPPERS = ["ssprk2", "ssprk3", "hancock", "split", "ctu"]
# A case has one of each.
RIVALS = [{"1D", "2D"}, {"1D", "2D mhd"}, {"order 3", "order 5"}, set(SCHEMES), set(STEPPERS)]


@functools.cache
def table():
    """By capability: how it goes with each other one that it does not simply work with."""
    rows = {}
    for line in centra("list", "capabilities").stdout.splitlines()[1:]:
        name, refused, ignored = re.fullmatch(
            r"  (.+?) +(?:with all|not with ([^;]+))(?:; of no effect with (.+))?", line
        ).groups("")
        rows[name] = {
            other: word
            for word, others in [("refused", refused), ("ignored", ignored)]
            for other in filter(None, others.split(", "))
        }
    return rows


def pairing(a, b):
    return table().get(a, {}).get(b, "works")


def are_rivals(a, b):
    return any({a, b} <= group for group in RIVALS)


def pairs(names):
    return set(itertools.combinations(sorted(names), 2))


def matrix(rows, columns):
    lines = [["", *columns], ["---"] * (1 + len(columns))]
    for a in rows:
        lines.append([a, *("" if a == b or are_rivals(a, b) else MARKS[pairing(a, b)] for b in columns)])
    return "".join("|" + "".join(f" {cell} |" if cell else " |" for cell in line) + "\n" for line in lines)


def page():
    """The manual's page, with its three tables made afresh."""
    features = [name for name in table() if name not in SCHEMES + STEPPERS]
    grids = features[features.index("implicit diffusion"):]
    tables = iter([matrix(features, grids), matrix(features, SCHEMES), matrix(features + SCHEMES, STEPPERS)])
    return re.sub(r"(^\|.*\n)+", lambda _: next(tables), PAGE.read_text(), flags=re.M)


if __name__ == "__main__":
    PAGE.write_text(page())
