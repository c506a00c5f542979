#!/usr/bin/env python3
"""Cell updates per second on one core, for every scheme and built-in model, from cache to memory."""

import argparse
import subprocess

from report import Report, add_output_option
from runner import PROGRAM, SCHEMES, summary_of
from waves import MODELS, wave_case


def serves(model: str, scheme: str) -> bool:
    command = [str(PROGRAM), "check", *wave_case(model, 16, 0), *SCHEMES[scheme]]
    result = subprocess.run(command, capture_output=True, text=True)
    if result.returncode and "cannot serve" not in result.stderr:
        raise SystemExit(result.stderr)
    return result.returncode == 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", nargs="+", choices=MODELS, default=list(MODELS))
    parser.add_argument("--schemes", nargs="+", choices=SCHEMES, default=list(SCHEMES))
    parser.add_argument("--cells", nargs="+", type=int, default=[64, 400, 1600, 4000])
    parser.add_argument("--updates", type=float, default=4e6, help="cell updates in each run")
    add_output_option(parser)
    options = parser.parse_args()
    report = Report(options.output, "throughput", "Million cell updates per second on one core")
    for model in options.models:
        for scheme in (scheme for scheme in options.schemes if serves(model, scheme)):
            for cells in options.cells:
                summary = summary_of([*wave_case(model, cells, options.updates), *SCHEMES[scheme]])
                report.add(
                    model=model, scheme=scheme, cells=cells, rate=summary["cell_updates_per_second"] / 1e6
                )
    with report.plot(len(options.models)) as panels:
        for axes, model in zip(panels, options.models):
            for scheme in dict.fromkeys(report.column("scheme", model=model)):
                rows = {"model": model, "scheme": scheme}
                axes.loglog(report.column("cells", **rows), report.column("rate", **rows), "o-", label=scheme)
            axes.set(title=model, xlabel="cells along each axis")
            axes.legend(fontsize=7)


if __name__ == "__main__":
    main()
