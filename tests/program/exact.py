"""Exact solutions."""

import numpy as np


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
    return np.array([rho * fan ** (2 / (gamma - 1)), u + 2 * sound * (1 - fan) / (gamma - 1),
                     p * fan ** (2 * gamma / (gamma - 1))])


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
