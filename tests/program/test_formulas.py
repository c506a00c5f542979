"""Formulas as people paste them, and what is said of one that makes a NaN."""

import os

import numpy as np
import pytest

from harness import centra, message_of, refusal, run, typed, write_case

START = "[model]\nname = advection\nvelocity_x = 0\n[grid]\nnx = 4\n[time]\nend = 0\n"


@pytest.mark.parametrize(
    "text",
    [
        "[initial]\nu = 1 +\n2 *\n3",
        "[initial]\nu = 1  # one\n\n    # then\n    + 6*(x <= 2)\n",
        "[initial]\nu = np.where(x == 9,\n0,\n7)\n[output]\nhistory = 1",
        "[initial]\nu = 7 \\\nif x >= 0 ...\nelse 0",
        "[initial]\nu =\n  7",
        "[define]\n  a = 3\n      b = 4\n[initial]\nu = a + b",
        "[define]\nmod = 1\nwhere = 2\nnot = 3\nif = 1\nnp = 1\n"
        "[initial]\nu = mod + where + not + if*np.*mod(3, 2)",
    ],
)
def test_values_go_on_over_lines_and_own_names_keep_their_meaning(text):
    assert np.all(run(write_case(START + text))["u"] == 7)


@pytest.mark.parametrize(
    "formula, advice",
    [
        ("|x|", "abs(x)"),
        ("2*|x - 1|", "abs(x)"),
        ("sin x", "sin(x)"),
        ("sin^2(x)", "sin(x)^2"),
        ("cos²(x)", "cos(x)^2"),
        ("2π", "'*'"),
        ("1 if x > 0", "'else'"),
        ("(1 +\n  * 2)", "at '* 2)'"),
    ],
)
def test_a_refused_formula_gets_advice(formula, advice):
    assert advice in refusal("check", write_case(f"{START}[initial]\nu = {formula}"))


SCALAR = typed(["u"], "grid.nx=20", "time.end=1", flux=["u"], initial=["1"])


@pytest.mark.parametrize(
    "change, words",
    [
        (["initial.u=sqrt(x - 0.5)"], ["initial.u", "sqrt(-0.4"]),
        (["initial.u=1 + 0/0"], ["initial.u", "0/0"]),
        (["time.end=acos(2)"], ["time.end", "acos(2)"]),
        (["flux.x.u=log(u - 2)"], ["flux.x.u", "log(-1)"]),
        (["source.u=sqrt(0.5 - t)"], ["source.u", "sqrt(-"]),
        (["source.u=(u - 2)^0.3"], ["source.u", "(-1)^0.3"]),
        (["source.u=-3 - sqrt(u)", "scheme.source=explicit"], ["source.u", "sqrt(-"]),
        (["diffusion.x.u=u_x/abs(u_x)"], ["diffusion.x.u", "0/0"]),
        (["boundary.left=given", "boundary.left.u=asin(2*t)"], ["boundary.left.u", "asin(1"]),
    ],
)
def test_a_nan_names_its_key_and_its_operation(change, words):
    message = message_of(centra("run", *SCALAR, *change, status=None))
    assert all(word in message for word in words), message


def test_all_ranks_name_the_same_nan():
    case = [*SCALAR, "source.u=log(0.7 - x)", "output.overwrite=yes"]
    assert message_of(centra("run", *case, status=1, ranks=3)) == message_of(centra("run", *case, status=1))


def test_the_rarer_functions_compile_and_have_their_derivatives():
    flux = "asinh(u) + acosh(2 + u) + atanh(u/3) - erfc(u) + log10(2 + u) + hypot(u, 2) - sech(u)/9"
    case = typed(["u"], "grid.nx=50", "time.end=0.1", "exact.u=0.5 + sin(x - t)/3", flux=[flux])
    rows = centra("converge", *case, "--manufacture", "--levels", 2).stdout.splitlines()
    assert float(rows[3].split()[3]) > 1.8


def test_every_function_gives_the_same_bits_on_every_processor():
    names = "sin cos tan asin acos atan sinh cosh tanh asinh atanh exp log log10 erf erfc sqrt".split()
    total = " + ".join(f"{name}(x)" for name in names) + " + acosh(1 + x) + atan2(x, 0.3) + x^x + x^(5/3)"
    # A Hamiltonian is compiled into one loop only, which keeps this short. The host evaluates phi.
    case = ["/dev/null", "model.name=hamilton-jacobi", f"model.hamiltonian=({total})/4", "grid.nx=200"]
    case += ["grid.xmin=0.1", "grid.xmax=0.9", f"initial.phi={total}", "time.end=1"]
    generic, *others = (
        run(*case, env={**os.environ, "CENTRA_CPU": level}) for level in ("generic", "avx2", "avx512")
    )
    assert generic["phi"] == pytest.approx(0.75 * generic.first["phi"], rel=1e-13)
    assert all(other.bits() == generic.bits() for other in others)
