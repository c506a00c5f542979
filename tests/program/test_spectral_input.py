"""What `edges` and `recover` make of files and options, good and bad."""

from pathlib import Path

import numpy as np
import pytest
from numpy import cos, pi

from harness import centra, refusal
from spectral_data import F1, F2, FUNCTIONS, edges, recover, write_samples, write_table


def edit(line, text):
    """Replaces one line of data.csv, or removes it."""
    lines = Path("data.csv").read_text().splitlines()
    lines[line - 1: line] = [text] if text else []
    Path("data.csv").write_text("\n".join(lines))


@pytest.mark.parametrize("line, text, words", [
    (7, None, "data.csv:7: k = 5 is missing before"),
    (2, None, "data.csv:2: k = 0 is missing"),
    (7, "4,0,0", "data.csv:7: k = 4 is repeated from line 6"),
    (7, "5.5,0,0", "data.csv:7: k = 5.5; it must be a whole number"),
    (7, "1e12,0,0", "data.csv:7: k = 1000000000000; it must be"),
    (7, "5,NaN,0", "data.csv:7: 'NaN' in column 're' is not a finite number"),
    (7, "5,1e300,0", "data.csv: coefficient 5 is 1e+300"),
    (2, "0,1,0.5", "data.csv:2: the coefficient of k = 0 is not the conjugate"),
    (1, "k,re,phase", "data.csv:1: a column 'im' is needed"),
    (1, "n,re,im", "data.csv:1: the header must be k,re,im"),
])
@pytest.mark.parametrize("command", ["edges", "recover"])
def test_a_faulty_coefficient_is_refused_with_its_line(command, line, text, words):
    F1.write(16)
    edit(line, text)
    assert words in refusal(command, "data.csv")


def test_too_few_modes_or_samples_are_refused():
    assert "data.csv:7: too few modes" in refusal("edges", *F1.write(5))
    assert "data.csv:11: too few samples" in refusal("edges", write_samples(F1, 10))


def test_negative_k_must_be_complete_and_conjugate():
    k = np.arange(-16, 17)
    assert "data.csv:33: k = 16 is missing after" in refusal("edges", write_table("k,re,im", k[:-1], k**2, k))
    assert "data.csv:17: the coefficient of k = -1" in refusal("edges", write_table("k,re,im", k, k, k))
    assert "data.csv:2: k = -16" in refusal("edges", write_table("k,value", k, k), "--basis", "legendre")


@pytest.mark.parametrize("x, words", [
    (np.delete(np.arange(40.0), 20), "data.csv:22: the samples are unevenly spaced"),
    (np.delete(np.arange(40.0), 1), "data.csv:3: the samples are unevenly spaced"),
    (np.arange(40.0) + 0.02 * (np.arange(40) == 9), "data.csv:11: the samples are unevenly spaced"),
    (np.arange(40.0) * (1 + 1e-4 * np.arange(40)), "data.csv:5: the samples are unevenly spaced"),
    (-np.arange(40.0), "data.csv:3: x = -1 does not rise"),
])
def test_uneven_samples_are_refused(x, words):
    assert words in refusal("edges", write_table("x,value", x, cos(x)))


@pytest.mark.parametrize("lower, period", [(0, 2 * pi), (-1, 2), (0.3, 7.7)])
def test_a_last_sample_that_repeats_the_first_is_understood(lower, period):
    x, values = lower + period * np.arange(257) / 256, F1(2 * pi * (np.arange(257) % 256) / 256)
    expected = recover(write_table("x,value", x[:-1], values[:-1]))
    np.testing.assert_allclose(recover(write_table("x,value", x, values)), expected, atol=1e-12)
    np.testing.assert_allclose(edges("data.csv"), [[lower + period * 127.5 / 256, -2]], atol=1e-4)


def test_equal_ends_alone_are_no_repeat():
    x = (np.arange(64) + 0.5) / 64
    fine, value = recover(write_table("x,value", x, cos(2 * pi * x)), "--points", 100)
    np.testing.assert_allclose(value, cos(2 * pi * fine), atol=1e-13)


def test_a_doubtful_last_sample_is_named_and_the_period_settles_it():
    x = np.arange(70.0)
    data = write_table("x,value", x, abs(x - 30) < 10)
    assert "data.csv:71: this sample is taken to lie one period after" in centra("edges", data).stderr
    for period in (69, 70):
        result = centra("recover", data, "--period", period)
        assert result.stdout.count("\n") == period + 1 and not result.stderr
    assert "data.csv:71: the samples span a period of 70" in refusal("edges", data, "--period", 60)


@pytest.mark.parametrize("header, field", [
    ("x,density", []), ("time,pressure", []), ("depth,salt", []), ("x,value,error", []),
    ("x,rho,u", ["--field", "RHO"]), ("t,volts,value", ["--field", "volts"])])
def test_the_columns_of_samples_may_have_any_names(header, field):
    x = np.arange(64.0)
    columns = [x, 2.0 * (x > 20), -5.0 * (x > 40)][: header.count(",") + 1]
    assert centra("edges", write_table(header, *columns), *field).stdout == "x,jump\n20.5,2\n"


def test_the_places_need_not_come_first_and_the_values_are_never_guessed():
    x = np.arange(64.0)
    assert edges(write_table("load,time", 2.0 * (x > 20), x)).tolist() == [[20.5, 2]]
    data = write_table("x,rho,u", x, x, x)
    assert "data.csv:1: beside x, the values may be any of rho, u; pick one" in refusal("edges", data)
    assert "no column of values is named 'x'" in refusal("edges", data, "--field", "x")


def test_a_spreadsheet_gives_the_same_result():
    expected = centra("edges", *F2.write()).stdout
    text = Path("data.csv").read_text().upper().replace(",", ";").replace(".", ",").replace("-", "\u2212")
    Path("data.csv").write_bytes(("Measured modes\n\n" + text).replace("\n", "\r\n").encode("utf-16"))
    assert centra("edges", "data.csv").stdout == expected


@pytest.mark.parametrize("words, message", [
    (["edges"], "one file is needed"),
    (["edges", "absent.csv"], "cannot read absent.csv"),
    (["edges", "."], "holds no snapshots"),
    (["edges", "data.csv"], "data.csv:1: k,value needs --basis legendre or --basis chebyshev"),
    (["edges", "data.csv", "--basis", "hermite"], "must be one of fourier, legendre, chebyshev"),
    (["edges", "data.csv", "--treshold=1"], "unknown or repeated option '--treshold=1'"),
    (["edges", "data.csv", "--points", 9], "--points has no effect"),
    (["edges", "data.csv", "--along", "y"], "is not a snapshot"),
    (["edges", "data.csv", "--basis=legendre", "--field", "u"], "no column of values is named 'u'"),
    (["edges", "data.csv", "--basis=legendre", "--periodic"], "are for samples"),
    (["edges", "data.csv", "--basis=legendre", "--smeared"], "--smeared is for samples"),
    (["edges", "data.csv", "--no-periodic", "--period=2"], "--no-periodic contradicts"),
    (["edges", "data.csv", "--basis=legendre", "--period=2"], "--period is for samples"),
    (["recover", "data.csv", "--points", 2.5], "--points must be a whole number"),
    (["recover", "data.csv", "--plot", "a.txt"], "ends in .png"),
    (["recover", "data.csv", "--plot", "absent/a.png"], "there is no folder"),
    (["recover", "data.csv", "--edges", "0.1;0.2"], "--edges needs numbers"),
    (["recover", "data.csv", "--basis=legendre", "--edges=2"], "x = 2 is outside the data's domain"),
    (["recover", "data.csv", "--basis=legendre", "--edges=1"], "is an end of the domain"),
    (["recover", "data.csv", "--basis=legendre", "--edges=0.5,0.5"], "is given twice"),
])
def test_a_faulty_option_is_refused_with_its_cause(words, message):
    FUNCTIONS["legendre"].write(16)
    assert message in refusal(*words)
