"""Riemann problem 3 on 400 x 400 cells with Clawpack's Roe solver and MC limiter, for accuracy.py.

The argument is 'split' or 'unsplit'. Leaves density.bin in the working folder.
"""

import sys

import numpy as np
from clawpack import pyclaw, riemann

GAMMA = 1.4


def main() -> None:
    solver = pyclaw.ClawSolver2D(riemann.euler_4wave_2D)
    solver.dimensional_split = sys.argv[1] == "split"
    solver.transverse_waves = 0 if solver.dimensional_split else 2
    solver.limiters = pyclaw.limiters.tvd.MC
    solver.all_bcs = pyclaw.BC.extrap
    solver.cfl_desired, solver.cfl_max = 0.9, 1.0
    domain = pyclaw.Domain([0.0, 0.0], [1.0, 1.0], [400, 400])
    solution = pyclaw.Solution(4, domain)
    solution.problem_data["gamma"] = GAMMA
    east, north = (centres > 0.5 for centres in domain.grid.p_centers)
    quadrant = east.astype(int) + north
    rho, p = np.array([0.138, 0.5323, 1.5])[quadrant], np.array([0.029, 0.3, 1.5])[quadrant]
    u, v = 1.206 * ~east, 1.206 * ~north
    solution.q[:] = rho, rho * u, rho * v, p / (GAMMA - 1) + rho * (u**2 + v**2) / 2
    solver.setup(solution)
    solver.dt = solver.dt_initial = 1e-3
    solver.evolve_to_time(solution, 0.3)
    np.ascontiguousarray(solution.q[0].T).tofile("density.bin")


if __name__ == "__main__":
    main()
