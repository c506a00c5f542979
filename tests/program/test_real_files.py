"""Custom models and equation-of-state tables as editors and spreadsheets save them.

Built-in cases are in test_commands.py, and spectral data in test_spectral_input.py.
"""

import os
import subprocess
from pathlib import Path

import pytest

from harness import BUILD, Results, centra, refusal, run, write_case

CUSTOM = """\
# Shallow water
[model]
name = custom
variables = h m
[grid]
nx = 16
xmin = -1
[define]
g = 9.81
[flux.x]
h = m
m = m^2/h + g*h^2/2
[source]
m = -0.001*m
[initial]
h = x < 0 ? 2 : 1.5
m = 0
[time]
end = 0.05
"""

TABLE = "rho,e,p\n" + "".join(f"{rho},{e},{0.4 * rho * e * (1 + rho / 8):.5f}\n"
                              for rho in (0.05, 0.5, 1.5) for e in (0.5, 2.0, 4.5))
TABULATED = ["sod", "grid.nx=16", "model.gamma=", "model.table=gas.csv"]


def common_forms(text):
    return {
        "byte-order mark": text.encode("utf-8-sig"),
        "UTF-16": text.replace("\n", "\r\n").encode("utf-16"),
        "Latin-1 comment": ("# densité à 20 °C\n" + text).encode("latin-1"),
        "CRLF": text.replace("\n", "\r\n").encode(),
        "indentation": text.replace("\n", "\n \t").encode(),
        "inline comments": text.replace("\n", "  # checked, 2 times\n").encode(),
        "blank rows": text.replace("\n", "\n\n \n").encode(),
        "no last line end": text.rstrip().encode(),
    }


CUSTOM_FORMS = {
    **common_forms(CUSTOM),
    "tabs": CUSTOM.replace(" ", "\t").encode(),
    "letter case": CUSTOM.replace("flux.x", "Flux.X").replace("name = custom", "NAME = Custom").encode(),
    "quotes": CUSTOM.replace("h m", '"h m"').replace("9.81", "'9.81'").replace("custom", "“custom”").encode(),
    "semicolons": CUSTOM.replace("\n", ";\n").encode(),
    "Fortran": CUSTOM.replace("0.001", "1d-3").replace("^", "**").encode(),
    "typographic minus": CUSTOM.replace("-", "−").encode(),
    "long formula": CUSTOM.replace("m = 0", "m = 0" + " + 0*x" * 2000).encode(),
}

TABLE_FORMS = {
    **common_forms(TABLE),
    "tabs": TABLE.replace(",", "\t").encode(),
    "letter case": TABLE.upper().encode(),
    "quotes": "".join('"' + line.replace(",", '","') + '"\n' for line in TABLE.splitlines()).encode(),
    "title": ("Dense gas, run 3\n,,\n" + TABLE + ",,\n").encode(),
    "semicolons": TABLE.replace(",", ";").encode(),
    "decimal commas": TABLE.replace(",", ";").replace(".", ",").encode(),
    "Fortran and typographic minus": TABLE.replace("0.05,", "5d−2,").encode(),
}


@pytest.mark.parametrize("form", CUSTOM_FORMS)
def test_a_custom_model_gives_the_same_run_in_every_form(form):
    Path("saved.ini").write_bytes(CUSTOM_FORMS[form])
    assert run("saved.ini").bits() == run(write_case(CUSTOM)).bits()


@pytest.mark.parametrize("form", TABLE_FORMS)
def test_a_table_gives_the_same_run_in_every_form(form):
    Path("gas.csv").write_text(TABLE)
    plain = run(*TABULATED)
    Path("gas.csv").write_bytes(TABLE_FORMS[form])
    assert run(*TABULATED).bits() == plain.bits()


@pytest.mark.parametrize("old, new, line, cause", [
    ("9.81", "9,81", 9, "decimals with a point"),
    ("h = m\n", "h = m\nh = 2*m\n", 12, "already set on line 11"),
    ("g = 9.81", "g = 9.81; f = 1", 9, "line of its own"),
    ("+ g*h^2/2", "\ng*h^2/2", 13, "indented further"),
])
def test_an_ambiguous_case_is_refused_with_its_cause(old, new, line, cause):
    message = refusal("run", write_case(CUSTOM.replace(old, new)))
    assert f"case.ini:{line}:" in message and cause in message


@pytest.mark.parametrize("table, line, cause", [
    (TABLE.replace(".", ","), 2, "decimal points"),
    (TABLE.replace(",", ";").replace("4.5", "4,5"), 4, "one decimal mark"),
    (TABLE + "0.05,0.5,1\n", 11, "same rho and e"),
], ids=["commas twice", "mixed marks", "repeated row"])
def test_an_ambiguous_table_is_refused_with_its_cause(table, line, cause):
    Path("gas.csv").write_text(table)
    message = refusal("run", *TABULATED)
    assert f"gas.csv:{line}:" in message and cause in message


@pytest.mark.parametrize("name, shown", [
    ('é "a\\b"'.encode(), 'é "a\\b"'), (b"caf\xe9", "café"), (b"\xed\xb0\xb1", "í°±")], ids=range(3))
def test_the_summary_is_json_whatever_bytes_name_the_folder(name, shown):
    folder = os.fsdecode(name)
    centra("run", "sod", "grid.nx=20", "time.dt=0.19", f"output.dir={folder}", status=1, errors="replace")
    assert shown in Results(folder).summary["message"]


@pytest.fixture(scope="module")
def german_locale(tmp_path_factory):
    folder = tmp_path_factory.mktemp("locales")
    subprocess.run(["localedef", "-i", "de_DE", "-f", "ISO-8859-1", folder / "de_DE"], check=True)
    return {"LOCPATH": str(folder), "LC_ALL": "de_DE"}


@pytest.mark.parametrize("case", [["case.ini"], TABULATED], ids=["custom", "table"])
def test_a_callers_decimal_comma_changes_nothing(case, german_locale):
    write_case(CUSTOM)
    Path("gas.csv").write_text(TABLE)
    caller = subprocess.run([BUILD / "tests" / "run_in_locale", *case, "output.dir=german"], text=True,
                            capture_output=True, timeout=120,
                            env={**os.environ, **german_locale, "CENTRA_CACHE": "cache"})
    assert caller.returncode == 0, caller.stderr
    assert caller.stdout.splitlines()[-1] == "0,5"
    assert Results("german").bits() == run(*case).bits()
    assert Results("german").summary["loop_seconds"] > 0
