#!/usr/bin/env python3
"""A PROJECTION of parallel efficiency to 100,000 ranks, from costs that are measured on this machine.

A step of the one-stage scheme computes on a square block, exchanges two layers of ghost cells with eight
neighbours, and joins one small reduction. The model adds these up. It leaves out their overlap, which
helps, and system noise, congestion and competition for memory, which hurt. It needs Open MPI.
"""

import argparse
from math import ceil, log2, sqrt
from typing import Any, Dict, List

from launcher import add_launcher_option, positive
from report import Report, add_output_option
from step_costs import (TRANSPORTS, Line, Network, Samples, fit_line, fit_network, network_samples,
                        step_seconds)

GHOST_LAYERS = 2
CELL_BYTES = 4 * 8
BLOCK_SIDES = [32, 64, 128, 256, 400]
TRIAL_SIDES = [48, 400]  # messages count on the first, and computing on the second
PROJECTED_RANKS = [16, 32, 100, 300, 1000, 3000, 10000, 30000, 100000]


def edge_bytes(cells: float) -> float:
    return cells * GHOST_LAYERS * CELL_BYTES


def communication_seconds(network: Network, side: float, ranks: int) -> float:
    halo = 4 * network.message.at(edge_bytes(side)) + 4 * network.message.at(edge_bytes(GHOST_LAYERS))
    return halo + ceil(log2(ranks)) * network.reduction_round


def efficiency(compute: Line, network: Network, side: float, ranks: int, ideal_seconds: float) -> float:
    return ideal_seconds / (compute.at(side**2) + communication_seconds(network, side, ranks))


def stated_network(software: Network, options: argparse.Namespace) -> Network:
    """The wire comes on top of MPI's own costs. Every message leaves the node, whose ranks share a link."""
    latency = options.latency * 1e-6
    byte_seconds = options.ranks_per_node / (options.bandwidth * 1e9)
    return Network(Line(software.message.fixed + latency, software.message.each + byte_seconds),
                   software.reduction_round + latency)


def describe_fit(line: Line, unit: str, samples: Samples) -> str:
    error = max(abs(line.at(amount) / seconds - 1) for amount, seconds in samples)
    return f"{line.fixed * 1e6:.3g} us + {line.each * 1e9:.3g} ns per {unit} (worst misfit {error:.0%})"


def describe_trial(compute: Line, network: Network, launcher: List[str], cells: int, repeats: int) -> str:
    """A real run that the fit has not seen: two ranks, each the other's neighbour above and below."""
    predicted = compute.at(cells**2 / 2) + 2 * network.message.at(edge_bytes(cells)) + network.reduction_round
    measured = step_seconds(cells, launcher, repeats)
    return (f"a step of {cells} x {cells} on 2 ranks takes {measured * 1e6:.0f} us, "
            f"and {predicted * 1e6:.0f} us in the model")


def measure_compute(report: Report, options: argparse.Namespace) -> Line:
    samples = [(float(side**2), step_seconds(side, options.launcher.words(1), options.repeats))
               for side in BLOCK_SIDES]
    compute = fit_line(samples)
    report.write(f"# fitted, computing a step: {describe_fit(compute, 'cell', samples)}\n")
    return compute


def measure_network(report: Report, transport: str, compute: Line, options: argparse.Namespace) -> Network:
    settings = ["env", *TRANSPORTS[transport]]
    samples = network_samples([*settings, *options.launcher.words(options.ranks)])
    network = fit_network(samples)
    message = describe_fit(network.message, "byte", samples["exchange"])
    report.write(f"# fitted, {transport}: a message {message}; a round of a reduction "
                 f"{network.reduction_round * 1e6:.3g} us\n")
    for cells in TRIAL_SIDES:
        trial = describe_trial(compute, network, [*settings, *options.launcher.words(2)], cells,
                               options.repeats)
        report.write(f"# check, {transport}: {trial}\n")
    return network


def project(compute: Line, network: Network, ranks: int, options: argparse.Namespace) -> Dict[str, Any]:
    weak_ideal, strong_ideal = compute.at(options.cells**2), compute.at(options.strong_cells**2) / ranks
    strong_side = options.strong_cells / sqrt(ranks)
    return {"ranks": ranks,
            "projected_weak_efficiency": efficiency(compute, network, options.cells, ranks, weak_ideal),
            "projected_strong_efficiency": efficiency(compute, network, strong_side, ranks, strong_ideal)}


def draw(report: Report, networks: Dict[str, Network], options: argparse.Namespace) -> None:
    titles = {"weak": f"weak, {options.cells} x {options.cells} cells per rank",
              "strong": f"strong, {options.strong_cells} x {options.strong_cells} cells"}
    with report.plot(panels=2) as panels:
        for axes, (kind, title) in zip(panels, titles.items()):
            for name in networks:
                axes.semilogx(PROJECTED_RANKS, report.column(f"projected_{kind}_efficiency", network=name),
                              "--", label=name)
            axes.set(xlabel="ranks", ylabel="projected efficiency", ylim=(0, 1.05), title=title)
            axes.legend(loc="lower left")


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default, meaning in [
            ("--latency", 2.0, "of the stated network, in microseconds"),
            ("--bandwidth", 25.0, "of a node's link to it, in GB/s"),
            ("--ranks-per-node", 64, "that share the link"),
            ("--cells", 400, "along a side of each rank's block, for weak scaling"),
            ("--strong-cells", 40000, "along a side of the grid, for strong scaling"),
            ("--ranks", 2, "the most on which to measure a reduction, all on this machine"),
            ("--repeats", 3, "of each run")]:
        parser.add_argument(name, type=float if isinstance(default, float) else positive, default=default,
                            help=f"{meaning} (default: {default})")
    add_launcher_option(parser)
    add_output_option(parser)
    options = parser.parse_args()
    if options.ranks < 2 or not options.latency >= 0 or not options.bandwidth > 0:
        parser.error("--ranks must be at least 2, --latency at least 0, and --bandwidth above 0")
    if options.strong_cells < GHOST_LAYERS * sqrt(PROJECTED_RANKS[-1]):
        parser.error(f"--strong-cells is too small to be split over {PROJECTED_RANKS[-1]} ranks")
    return options


def main() -> None:
    options = parse_options()
    options.launcher.require_cores(options.ranks)
    report = Report(options.output, "scaling_projection", "PROJECTION from a model, not measured scaling",
                    ["the model leaves out overlap, system noise, congestion and competition for memory"])
    compute = measure_compute(report, options)
    measured = {transport: measure_network(report, transport, compute, options) for transport in TRANSPORTS}
    networks = {f"as fast as {transport}": network for transport, network in measured.items()}
    stated = f"{options.latency:g} us and {options.bandwidth:g} GB/s per {options.ranks_per_node} ranks"
    networks[stated] = stated_network(measured["shared memory"], options)
    for name, network in networks.items():
        for ranks in PROJECTED_RANKS:
            report.add(network=name, **project(compute, network, ranks, options))
    draw(report, networks, options)


if __name__ == "__main__":
    main()
