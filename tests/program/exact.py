"""Exact solutions."""

import numpy as np
from scipy.integrate import solve_ivp


def bisect(function, low, high):
    """The root of a rising function; the bounds may be arrays."""
    for _ in range(200):
        middle = (low + high) / 2
        above = function(middle) > 0
        low, high = np.where(above, low, middle), np.where(above, middle, high)
    return (low + high) / 2


def velocity_jump(p, state, gamma):
    rho, _, p0 = state
    if p > p0:
        return (p - p0) * np.sqrt(2 / ((gamma + 1) * rho) / (p + (gamma - 1) / (gamma + 1) * p0))
    sound = np.sqrt(gamma * p0 / rho)
    return 2 * sound / (gamma - 1) * ((p / p0) ** ((gamma - 1) / (2 * gamma)) - 1)


def star_state(left, right, gamma=1.4):
    def mismatch(p):
        return velocity_jump(p, left, gamma) + velocity_jump(p, right, gamma) + right[1] - left[1]

    p = float(bisect(mismatch, 0.0, 1e7))
    return p, left[1] - velocity_jump(p, left, gamma)


def left_wave(state, p_star, u_star, speed, gamma):
    rho, u, p = state
    sound, ratio, m = np.sqrt(gamma * p / rho), p_star / p, (gamma - 1) / (gamma + 1)
    if ratio > 1:
        ahead = speed < u - sound * np.sqrt(((gamma + 1) * ratio + gamma - 1) / (2 * gamma))
        behind = (rho * (ratio + m) / (1 + m * ratio), u_star, p_star)
        return np.array([np.where(ahead, a, b) for a, b in zip(state, behind)])
    fan = np.clip(1 - m + m * (u - speed) / sound, ratio ** ((gamma - 1) / (2 * gamma)), 1)
    return np.array(
        [
            rho * fan ** (2 / (gamma - 1)),
            u + 2 * sound * (1 - fan) / (gamma - 1),
            p * fan ** (2 * gamma / (gamma - 1)),
        ]
    )


def riemann(left, right, speed, gamma=1.4):
    """rho, u, p of a gas-dynamic Riemann problem at x/t = speed."""
    p_star, u_star = star_state(left, right, gamma)
    mirrored = left_wave((right[0], -right[1], right[2]), p_star, -u_star, -speed, gamma)
    mirrored[1] *= -1
    return np.where(speed < u_star, left_wave(left, p_star, u_star, speed, gamma), mirrored)


def vortex_density(x, y, t, gamma=1.4):
    swirl = 5 / (2 * np.pi) * np.exp((1 - (x - t) ** 2 - (y - t) ** 2) / 2)
    return (1 - (gamma - 1) / (2 * gamma) * swirl**2) ** (1 / (gamma - 1))


def burgers_sine(x, t, mean=0.5):
    """The entropy solution from mean + sin(x), before and after its shock forms at t = 1."""
    centred = (x - mean * t + np.pi) % (2 * np.pi) - np.pi
    last_foot = np.pi if t <= 1 else np.arccos(-1 / t)
    foot = bisect(lambda s: s + t * np.sin(s) - np.abs(centred), 0 * x, 0 * x + last_foot)
    return mean + np.sign(centred) * np.sin(foot)


def sedov_density(fraction, dim, gamma=1.4):
    """At this fraction of the shock's radius, from the equations of the similarity solution."""

    def slopes(eta, state):
        (u, rho, p), drift = state, state[0] - eta
        matrix = [[rho, drift, 0], [drift, 0, 1 / rho], [0, -gamma * drift / rho, drift / p]]
        return np.linalg.solve(matrix, [-(dim - 1) * u * rho / eta, dim * u / 2, dim])

    behind = [2 / (gamma + 1), (gamma + 1) / (gamma - 1), 2 / (gamma + 1)]
    profile = solve_ivp(slopes, [1, 0.2], behind, rtol=1e-10, atol=1e-14, dense_output=True).sol
    return np.where(fraction > 1, 1, profile(np.clip(fraction, 0.2, 1).ravel())[1].reshape(fraction.shape))


def cone_flow(mach, shock, gamma=1.4):
    """The half angle of the cone under a shock at this angle, and its pressure ratio (Taylor and Maccoll)."""
    normal, half = (mach * np.sin(shock)) ** 2, (gamma - 1) / 2
    speed = (1 + 1 / (half * mach**2)) ** -0.5  # over the greatest possible
    behind = speed * np.array([np.cos(shock), -np.sin(shock) * (half + 1 / normal) / (half + 1)])

    def slopes(angle, v):
        sound = half * (1 - v @ v)
        return [v[1], (v[1] ** 2 * v[0] - sound * (2 * v[0] + v[1] / np.tan(angle))) / (sound - v[1] ** 2)]

    def on_cone(angle, v):
        return v[1]

    on_cone.terminal = True
    path = solve_ivp(slopes, [shock, 0.01], behind, events=on_cone, rtol=1e-10, atol=1e-12)
    compression = ((1 - path.y[0, -1] ** 2) / (1 - behind @ behind)) ** (gamma / (gamma - 1))
    return path.t[-1], (1 + gamma * (normal - 1) / (half + 1)) * compression


def nozzle_mach(area, supersonic, gamma=1.4):
    """Quasi-1D flow, where the area is this multiple of the throat's."""

    def ratio(mach):
        return ((2 + (gamma - 1) * mach**2) / (gamma + 1)) ** ((gamma + 1) / (2 * gamma - 2)) / mach

    return np.where(
        supersonic, bisect(lambda m: ratio(m) - area, 1, 9), bisect(lambda m: area - ratio(m), 0.01, 1)
    )
