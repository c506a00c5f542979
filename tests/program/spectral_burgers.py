"""Small spectral-viscosity solvers for Burgers' equation from u = 1 + sin(pi x)/2 on [-1, 1], which share
nothing with Centra's, and the exact solution. At t = 1 there is one shock, at x = 0."""

import h5py
import numpy as np
from numpy import pi
from numpy.polynomial import legendre


def exact(x, t=1.0):
    """Bisects for the foot of the characteristic, in the frame that moves with the shock."""
    moving = (x - t + 1) % 2 - 1
    low, high = np.zeros_like(moving), np.ones_like(moving)
    for _ in range(55):
        foot = (low + high) / 2
        short = foot + t * np.sin(pi * foot) / 2 < np.abs(moving)
        low, high = np.where(short, foot, low), np.where(short, high, foot)
    return 1 + np.sign(moving) * np.sin(pi * low) / 2


def integrate(rate, u, end, steps):
    dt = end / steps
    for step in range(steps):
        t = step * dt
        a = rate(u, t)
        b = rate(u + dt / 2 * a, t + dt / 2)
        c = rate(u + dt / 2 * b, t + dt / 2)
        u = u + dt / 6 * (a + 2 * b + 2 * c + rate(u + dt * c, t + dt))
    return u


def smooth_switch(k, start):
    """Maday and Tadmor's, from 0 at `start` to 1 at the last mode."""
    return np.exp(-(((k[-1] - k) / np.maximum(k - start, 1e-9)) ** 2))


def fourier(count, end=1.0, damping=None):
    degree = (count - 1) // 2
    k = np.arange(degree + 1.0)
    damping = k**2 / degree * smooth_switch(k, degree**0.5) if damping is None else damping(k, degree)

    def rate(modes, _):
        flux = np.fft.rfft(np.fft.irfft(modes, 4 * degree, norm="forward") ** 2 / 2, norm="forward")
        return -pi * (1j * k * flux[: degree + 1] + damping * modes)

    x = -1 + 2 * np.arange(count) / count
    modes = np.fft.rfft(exact(x, 0), norm="forward")[: degree + 1]
    return x, np.fft.irfft(integrate(rate, modes, end, 6 * degree), count, norm="forward")


def legendre_lobatto(count, end=1.0, start=None):
    degree = count - 1
    k = np.arange(count)
    x = np.r_[-1, legendre.Legendre.basis(degree).deriv().roots().real, 1]
    modal = legendre.legvander(x, degree)
    weights = 2 / (degree * count * modal[:, -1] ** 2)
    inverse = np.linalg.inv(modal)
    slope = modal[:, :-1] @ legendre.legder(inverse)
    switch = modal * smooth_switch(k, start or 5 * degree**0.5) @ inverse
    viscosity = (slope.T * weights) @ switch @ slope / weights[:, None] / degree

    def rate(u, _):
        change = -slope @ (u**2 / 2) - viscosity @ u
        change[0] -= (u[0] ** 2 - u[-1] ** 2) / (2 * weights[0])  # what flows out comes back in
        return change

    fastest = np.abs(np.linalg.eigvals(viscosity)).max() + degree**2 / 2
    return x, integrate(rate, exact(x, 0), end, int(end * fastest / 2))


def write_snapshot(basis, axes, fields, domain=(-1, 1, -1, 1)):
    with h5py.File("snapshot.h5", "w", track_order=True) as file:
        file.attrs.update(time=1.0, format_version=1, basis=basis)
        file.attrs.update(zip(["xmin", "xmax", "ymin", "ymax"], map(float, domain[: 2 * len(axes)])))
        for name, values in {**fields, **dict(zip("xy", axes))}.items():
            file[name] = values
    return "snapshot.h5"
