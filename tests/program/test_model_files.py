"""Models that come with a file: plugins, and equations of state."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import exact
from harness import ROOT, SCHEMES, centra, l1, message_of, refusal, run, square

EXAMPLE = ROOT / "examples" / "plugin"
TYPED = [
    EXAMPLE / "shallow.ini",
    "model.name=custom",
    "model.file=",
    "model.variables=h mx",
    "model.odd_x=mx",
    "flux.x.h=mx",
    "flux.x.mx=mx^2/h + 9.81*h^2/2",
]


def write_table(pressure, densities=np.geomspace(0.05, 4, 9), energies=np.linspace(0.2, 6, 7)):
    rows = [
        f"{rho!r},{e!r},{pressure(rho, e)!r}" for e in map(float, energies) for rho in map(float, densities)
    ]
    Path("eos.csv").write_text("\n".join(["rho,e,p", *rows]))
    return ["model.table=eos.csv", "model.gamma="]


def ideal(rho, e):
    return 0.4 * rho * e


@pytest.mark.parametrize("scheme", ["jt", "knp"])
def test_a_plugin_gives_the_solution_of_the_same_formulas(scheme):
    plugin = run(EXAMPLE / "shallow.ini", "model.friction=3", *SCHEMES[scheme], ranks=2)
    assert plugin["mx"] == pytest.approx(run(*TYPED, "source.mx=-3*mx", *SCHEMES[scheme])["mx"], abs=1e-8)


def test_a_shared_library_is_a_plugin_too():
    subprocess.run(
        [
            "cc",
            "-O1",
            "-shared",
            "-fPIC",
            "-DCENTRA_DIM=1",
            f"-I{ROOT / 'include'}",
            EXAMPLE / "shallow.c",
            "-o",
            "shallow.so",
            "-lm",
        ],
        check=True,
    )
    case = [EXAMPLE / "shallow.ini", "model.file=shallow.so"]
    assert run(*case)["h"] == pytest.approx(run(EXAMPLE / "shallow.ini")["h"], abs=1e-12)
    assert "CENTRA_DIM=1" in refusal("run", *case, "grid.ny=4")


def test_a_library_that_was_built_for_a_release_still_takes_solids():
    old = subprocess.run(["git", "-C", ROOT, "archive", "ce0f3cd", "include"], capture_output=True)
    if old.returncode:
        pytest.skip("the headers of that release are only in a clone")
    subprocess.run(["tar", "x"], input=old.stdout, check=True)
    flags = ["-O1", "-shared", "-fPIC", "-DCENTRA_DIM=2", "-Iinclude"]
    subprocess.run(["cc", *flags, EXAMPLE / "shallow.c", "-o", "old.so", "-lm"], check=True)
    body = "solid.shape=hypot(x - 0.65, y - 0.4) - 0.12"
    case = [EXAMPLE / "shallow.ini", *square(48), "initial.my=0", body]
    then, now = run(*case, "model.file=old.so"), run(*case)
    assert np.nanmean(np.abs(then["h"] - now["h"])) < 2e-3 and then.drift("h") < 1e-13 and not then.warnings


def test_a_plugin_that_does_not_compile_is_refused_with_its_line():
    Path("bad.c").write_text((EXAMPLE / "shallow.c").read_text().replace("return flux;", "return flax;"))
    message = refusal("run", EXAMPLE / "shallow.ini", "model.file=bad.c", ranks=2)
    assert "model.file" in message and "flax" in message and ".c:2" in message


def test_a_checkpoint_carries_the_files_of_its_case():
    shutil.copytree(EXAMPLE, "plugin")
    results = [
        run(*case, "checkpoint.steps=100") for case in (["plugin/shallow.ini"], ["sod", *write_table(ideal)])
    ]
    shutil.rmtree("plugin")
    Path("eos.csv").unlink()
    for result in results:
        whole = result.bits()
        centra("resume", result.checkpoints[0], ranks=3)
        assert result.bits() == whole


@pytest.mark.parametrize("scheme", ["jt", "knp", "ldcu"])
def test_an_ideal_gas_table_gives_the_built_in_result(scheme):
    tabulated, builtin = run("sod", *write_table(ideal), *SCHEMES[scheme]), run("sod", *SCHEMES[scheme])
    assert all(tabulated[name] == pytest.approx(builtin[name], abs=1e-9) for name in ("rho", "u", "p"))


def test_a_table_works_in_2d():
    case = ["riemann2d-06", *square(16)]
    assert run(*case, *write_table(ideal, energies=[0.1, 9]))["rho"] == pytest.approx(
        run(*case)["rho"], abs=1e-9
    )


def test_a_stiffened_gas_has_the_solution_of_an_ideal_one_at_a_higher_pressure():
    result = run("sod", *write_table(lambda rho, e: 0.4 * rho * e - 1.4 * 0.5, energies=[0.5, 4, 20])).last
    rho, _, p = exact.riemann((1, 0, 1.5), (0.125, 0, 0.6), (result["x"] - 0.5) / 0.2)
    assert l1(result["rho"], rho) < 3e-3 and l1(result["p"], p - 0.5) < 2e-3


def test_leaving_the_table_is_an_error_that_says_so():
    assert "rho = 9, p = 1 (e = 0.277778) is off model.table" in refusal(
        "run", "sod", *write_table(ideal), "initial.rho=9", "initial.p=1"
    )
    failure = centra("run", "toro-2", *write_table(ideal, densities=[0.3, 2]), status=1)
    assert "is off model.table, which spans rho = 0.3 to 2" in message_of(failure)


@pytest.mark.parametrize(
    "text, words",
    [
        ("rho,e,p\n1,1,1\n1,2,2\n2,1,2", "needs one for each pair"),
        ("rho,e\n1,1", "'p'"),
        ("rho,e,p\n1,1,1\n1,2,2\n2,1,2\n2,2,1", "eos.csv:5: p must rise"),
        ("rho,e,p\n1,1,1\n1,2,2\n2,1,2\n1,2,3", "eos.csv:5: an earlier row"),
    ],
)
def test_a_faulty_table_is_refused(text, words):
    Path("eos.csv").write_text(text)
    assert words in refusal("run", "sod", "model.table=eos.csv", ranks=2)
