"""The deterministic outbreak, with p solved backward from its final value.

The clock is s = logit(ω/ω_end). It runs at a speed that is bounded and never zero, so ω needs no
integration, and time, I, R, p and q all follow from linear equations in s.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq
from scipy.special import expit, logit

from netsym.epidemic.collocation import Panels, flatten
from netsym.epidemic.equations import Model
from netsym.epidemic.laws import Array, degree_law, exact
from netsym.errors import InputError

MAX_SIZE = 1e30
RATES = (1e-12, 1e12)
MAX_RATE_RATIO = 1e7
MIN_TOLERANCE = 1e-12
_PANEL, _FIRST, _LAST = 0.5, -60.0, 40.0
_GAUSS_POINTS, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(6)


@dataclass(frozen=True)
class Outbreak:
    """The solution. Without an outbreak, `curves` is empty and what describes it is None.

    `C` is the amplitude in q ≈ C·ω^(1/(R0 - 1)), and exists for R0 > 2.
    """

    degree: str
    beta: float
    gamma: float
    N: float | None
    R0: float
    Ri_peak: float
    final_size: float = 0.0
    omega0: float | None = None
    q0: float | None = None
    Rc0: float | None = None
    C: float | None = None
    curves: Mapping[str, Array] = field(default_factory=dict, repr=False)
    _size_needed: Callable[[float], float] | None = field(default=None, repr=False)

    @property
    def T(self) -> float:
        return self.beta / (self.beta + self.gamma)

    def at(self, name: str, times: Array) -> Array:
        """A curve between its points; NaN outside them."""
        return CubicSpline(self.curves["t"], self.curves[name], extrapolate=False)(times)

    def size_needed(self, tolerance: float = 0.01) -> float | None:
        """The smallest N for which p(0) ≥ (1 - tolerance)·T, with one initial case."""
        if not MIN_TOLERANCE <= tolerance < 1:
            raise InputError(f"the tolerance must be at least {MIN_TOLERANCE:g} and below 1")
        return self._size_needed and self._size_needed(tolerance * self.T)

    def as_json(self) -> dict[str, object]:
        names = (
            "degree",
            "beta",
            "gamma",
            "N",
            "R0",
            "Ri_peak",
            "omega0",
            "q0",
            "Rc0",
            "final_size",
            "C",
        )
        found = {name: getattr(self, name) for name in names}
        whole = {"N": int(self.N)} if self.N and self.N % 1 == 0 and self.N < 2**53 else {}
        p0 = float(self.curves["p"][0]) if self.curves else None
        return {**found, **whole, "p0": p0, "outbreak": bool(self.curves)}


def model_for(degree: Any, beta: float, gamma: float) -> Model:
    rates = exact(beta, "beta"), exact(gamma, "gamma")
    if not (RATES[0] <= rates[1] <= RATES[1] and rates[0] <= MAX_RATE_RATIO * rates[1]):
        raise InputError(
            f"gamma must lie between {RATES[0]:g} and {RATES[1]:g}, "
            f"and beta may be at most {MAX_RATE_RATIO:g} times gamma"
        )
    return Model(degree_law(degree), *rates)


def solve(
    degree: Any,
    beta: float,
    gamma: float,
    size: float | None = None,
    *,
    omega0: float | None = None,
    recovered0: float | None = None,
) -> Outbreak:
    """Solve the MSV model, from one case among `size` vertices or from `omega0`.

    R(0) is `recovered0`, and by default lies on the eigendirection.

    >>> round(solve("poisson:5", beta=0.1, gamma=0.1, size=1e6).final_size, 6)
    0.892645
    """
    model = model_for(degree, beta, gamma)
    if size is None and omega0 is None:
        raise InputError("give the size N of the network, or omega0")
    if size is not None and not 1 < exact(size, "the size N") <= MAX_SIZE * (1 + 1e-15):
        raise InputError(f"the size N must be above 1 and at most {MAX_SIZE:g}")
    if omega0 is not None and not 0.999e-40 < exact(omega0, "omega0") < 1:
        raise InputError("omega0 must be at least 1e-40 and below 1")
    recovered0 = None if recovered0 is None else float(exact(recovered0, "R(0)"))
    rates, excess = (model.beta, model.gamma), model.law.excess
    known: dict[str, Any] = {
        "degree": model.law.name,
        "beta": float(rates[0]),
        "gamma": float(rates[1]),
        "N": size and float(size),
        "R0": float(rates[0] * excess / sum(rates)),
        "Ri_peak": float(1 + model.eta / rates[1]),
    }
    if model.eta <= 0:
        return Outbreak(**known)
    end = final_omega(model)
    final_size = float(model.law.ever_infected(end))
    if omega0 is None and 1 / known["N"] < final_size:
        omega0 = _root(lambda omega: model.law.ever_infected(omega) * known["N"] - 1, end)
    if omega0 is None or float(omega0) >= end * (1 - 1e-9):
        raise InputError(
            f"the start lies beyond the end of the outbreak, which infects a share "
            f"{final_size:.3g} "
            f"and stops at omega = {end:.3g}; take a larger N or a smaller omega0"
        )
    orbit = _Orbit(model, float(omega0), end)
    curves = orbit.curves(recovered0)
    return Outbreak(
        **known,
        final_size=final_size,
        omega0=float(omega0),
        q0=float(curves["q"][0]),
        Rc0=float(curves["R_c"][0]),
        C=orbit.amplitude(),
        curves=curves,
        _size_needed=orbit.size_for,
    )


def _root(function: Callable[[float], float], highest: float) -> float:
    """A zero below `highest`, to full relative precision however small it is."""
    return float(
        highest * math.exp(brentq(lambda x: function(highest * math.exp(x)), -200, 0, xtol=1e-15))
    )


def final_omega(model: Model) -> float:
    """Where ω stops. No edge transmits with a probability above T."""

    def growth(omega: float) -> float:
        return float(model.at(omega)("-dot(phi)", small=True) / omega)

    ceiling = float(model.beta / (model.beta + model.gamma))
    return ceiling if growth(ceiling) >= 0 else _root(growth, ceiling)


class _Orbit:
    def __init__(self, model: Model, start: float, end: float) -> None:
        self.model, self.end = model, end
        self.power = float((model.beta + model.gamma) / model.eta)
        first = logit(start / end)
        before = math.ceil((first - min(_FIRST, first - 1)) / _PANEL)
        ends = first + _PANEL * np.arange(-before, math.ceil((_LAST - first) / _PANEL))
        # Once transmission is over, I decays at its own pace.
        settling = -float(model.at(end)("Derivative(dot(phi), phi)") / float(model.gamma))
        ends = np.append(ends, ends[-1] + max(_PANEL, settling) * np.arange(1, 25))
        self.whole, self.after, self.started = Panels(ends), Panels(ends[before:]), before
        self.omega = end * expit(self.whole.points)
        self.state = model.at(self.omega)
        self.speed = self._speed()
        self.q = self._bounded(
            "Derivative(-dot(q), p)", self.state("Subs(dot(q), p, T)", small=True)
        )

    def _speed(self) -> Array:
        """ds/dt. Near the end the rate of ω is a small difference, so its mean slope is used."""
        gap = self.end * expit(-self.whole.points)
        near = gap < 2e-3 * self.end
        slope = self.state("-dot(phi)", small=True) / np.where(near, 1, gap)
        inside = self.end - gap[near][:, None] * (1 + _GAUSS_POINTS) / 2
        slope[near] = -self.model.at(inside)("Derivative(dot(phi), phi)") @ _GAUSS_WEIGHTS / 2
        return slope * self.end / self.omega

    def _bounded(self, rate_formula: str, source: Array) -> Array:
        """The one bounded solution of an unstable equation, from its final value."""
        rate = self.state(rate_formula)
        return self.whole.backward(
            rate / self.speed, source / self.speed, -source[-1, -1] / rate[-1, -1]
        )

    def curves(self, recovered0: float | None) -> dict[str, Array]:
        state, later, gamma = self.state, slice(self.started, None), float(self.model.gamma)
        # p/φ_S stays near T even where both are tiny.
        share = self._bounded(
            "Derivative(dot(p/phi_S), p)*phi_S", state("Subs(dot(p/phi_S), p, 0)")
        )
        p = share * state("phi_S")
        omega_rate = self.speed * self.omega * expit(-self.whole.points)
        incidence = (state("Derivative(S, phi)") * omega_rate)[later]
        ever = state("1 - S", small=True)[self.started, 0]
        if recovered0 is None:
            recovered0 = state("delta*gamma/(gamma + eta)*(1 - phi)", small=True)[self.started, 0]
            recovered0 = (
                recovered0 if recovered0 < ever else ever * gamma / (gamma + float(self.model.eta))
            )
        elif recovered0 >= ever:
            raise InputError(f"R(0) must be below 1 - S(0) = {ever:.6g}, or nobody is infectious")
        pace = 1 / self.speed[later]
        removal = state("Derivative(dot(I), R)")[later]  # γ: I falls as R rises
        infected = self.after.forward(-removal * pace, incidence * pace, ever - recovered0)
        whole = {
            "omega": self.omega,
            "phi": state("phi"),
            "phi_S": state("phi_S"),
            "phi_I": omega_rate / float(self.model.beta),
            "S": state("S"),
            "p": p,
            "q": self.q,
            "R_c_star": state("R_c_star"),
            "R_c": state("R_c", p=p),
            "rho": state("rho"),
        }
        found = {name: values[later] for name, values in whole.items()} | {
            "t": self.after.forward(0 * pace, pace, 0.0),
            "I": infected,
            "R": self.after.forward(0 * pace, gamma * infected * pace, recovered0),
            "R_i": incidence / (gamma * np.maximum(infected, 1e-300)),
        }
        going = flatten((infected > 1e-9 * infected.max()) | (self.after.points < 21))
        return {name: flatten(found[name])[: max(going.sum(), 12)] for name in _COLUMNS}

    def amplitude(self) -> float | None:
        if self.power >= 1:
            return None
        omega, r0 = self.omega[0, 0], 1 + 1 / self.power
        return float((self.q[0, 0] + r0 / (r0 - 2) * omega) / omega**self.power)

    def size_for(self, shortfall: float) -> float:
        if shortfall >= self.q[-1, -1]:
            return float(1 / self.model.law.ever_infected(self.end))
        if shortfall > self.q[0, 0]:
            omega = self.end * expit(self.whole.crossing(self.q, shortfall))
            return float(1 / self.model.law.ever_infected(omega))
        with np.errstate(over="ignore"):  # So early, q is a pure power of ω.
            scale = (self.q[0, 0] / shortfall) ** (1 / self.power)
            return float(scale / self.model.law.ever_infected(self.omega[0, 0]))


_COLUMNS = (
    "t",
    "phi",
    "phi_S",
    "phi_I",
    "S",
    "I",
    "R",
    "p",
    "R_i",
    "R_c_star",
    "R_c",
    "rho",
    "omega",
    "q",
)
