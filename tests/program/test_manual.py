"""The commands that the docs show, their links, and the layers that they describe."""

import ast
import graphlib
import re
import shlex
import shutil
from pathlib import Path

import pytest

from harness import ROOT, centra

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
ARCHITECTURE = ROOT / "docs" / "architecture.md"
SOURCE = ROOT / "src"
COMMAND = re.compile(r"^(?:mpirun -n (\d) )?(?:build/)?centra (.*)$", re.M)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def headings(page):
    return re.findall(r"^#+ (.*)$", page.read_text(), re.M)


def anchors(page):
    return [heading.lower().replace(" ", "-") for heading in headings(page)]


def commands(page):
    return COMMAND.findall("".join(blocks(page, "sh")))


@pytest.mark.parametrize("page", filter(commands, PAGES), ids=lambda page: page.name)
def test_the_commands_on_a_page_work_in_order(page):
    shutil.copytree(ROOT / "examples", "examples")
    for case in blocks(page, "ini"):
        if case.startswith("# "):
            Path(case.split()[1]).write_text(case)
    for ranks, line in commands(page):
        words = shlex.split(line, comments=True)
        target = words[words.index(">") + 1] if ">" in words else None
        result = centra(*words[: words.index(">") if target else None], ranks=int(ranks or 1))
        assert "warning" not in result.stderr, line
        if target:
            Path(target).write_text(result.stdout)


@pytest.mark.filterwarnings("error::centra.CentraWarning")
def test_the_python_on_its_page_works_in_order():
    exec("".join(blocks(ROOT / "docs" / "python.md", "python")), {})
    assert Path("mach.png").exists()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists() and (not anchor or anchor in anchors(path)), target
    assert page == PAGES[0] or f"docs/{page.name}" in PAGES[0].read_text()


def includes(path):
    """As paths within src."""
    return [Path(name) for name in re.findall(r'^#include "(.*)"', path.read_text(), re.M)]


def test_includes_point_one_way():
    layers = [Path(name) for name in re.findall(r"^\| `src/([\w/]+)`", ARCHITECTURE.read_text(), re.M)]
    owners = {"fftw": ("spectral",), "petsc": ("implicit",), "hdf5": ("io", "data"), "netcdf": ("data",)}

    def layer_of(name):
        return next(layers.index(folder) for folder in name.parents if folder in layers)

    assert all((SOURCE / layer).is_dir() for layer in layers)
    for path in SOURCE.rglob("*.[ch]"):
        layer = layer_of(path.relative_to(SOURCE))
        assert [used for used in includes(path) if used.parent.name and layer_of(used) > layer] == [], path
        for library in re.findall(f"^#include <({'|'.join(owners)})", path.read_text(), re.M):
            assert layers[layer].parts[0] in owners[library], path


def test_no_circle_of_files_runs_through_the_solver():
    """A module is a C file with its header."""
    uses = {}
    for path in SOURCE.rglob("*.[ch]"):
        module = str(path.relative_to(SOURCE).with_suffix(""))
        used = {str(name.with_suffix("")) for name in includes(path)}
        uses.setdefault(module, set()).update(used - {module})
    uses["problem/problem"].discard("problem/parts")  # which declares the parts that problem.c calls
    order = list(graphlib.TopologicalSorter(uses).static_order())  # raises on a circle
    assert order.index("schemes/space") < order.index("terms/terms") < order.index("stepping/step")


def imported_modules(path):
    """Those of its own package, also where a function or a type checker alone imports them."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level:
            yield from [node.module] if node.module else (alias.name for alias in node.names)


def test_no_circle_of_imports_runs_through_the_python_package():
    uses = {path.stem: set(imported_modules(path)) for path in (ROOT / "python" / "centra").glob("*.py")}
    assert {"errors", "display"} <= uses["result"] and "installation" in uses["library"]
    graphlib.TopologicalSorter(uses).prepare()  # raises on a circle


def test_a_search_for_a_term_of_the_field_finds_its_page_and_its_source():
    def holds(path, term):
        return term.lower() in re.sub(r"\s*\n( \*)? *", " ", path.read_text()).lower()

    rows = re.findall(r"^\| (.+?) \|.*\]\(([\w.-]+).*\) \| `(.+)` \|$", ARCHITECTURE.read_text(), re.M)
    assert len(rows) >= 9
    for terms, page, folder in rows:
        for term in terms.split(", "):
            assert holds(ROOT / "docs" / page, term), (term, page)
            assert any(holds(path, term) for path in (ROOT / folder).rglob("*.[ch]")), (term, folder)


def test_the_sections_that_comments_point_to_exist():
    pointers = []
    for path in [*(ROOT / "src").rglob("*.[ch]"), *(ROOT / "include").rglob("*.h")]:
        text = re.sub(r"\s*\n \* ?", " ", path.read_text())
        for names, page in re.findall(r'[Ss]ee ((?:"[^"]+"(?:, | and )?)+) in (docs/[\w-]+\.md)', text):
            pointers += [(path.name, name, page) for name in re.findall(r'"([^"]+)"', names)]
    assert len(pointers) > 30
    assert [pointer for pointer in pointers if pointer[1] not in headings(ROOT / pointer[2])] == []
