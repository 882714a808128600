"""Asymptotic series in x → 0⁺, with a proved order for the error.

A term is a coefficient times a scale such as x^a, log(1/x)^b or exp(c/x). Exponents may hold
parameters; wherever their signs matter, those are proved from the assumptions.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import cmp_to_key
from typing import NamedTuple

from netsym.check.symbolic.algebra import Algebra
from netsym.check.symbolic.ring import Ratio, Unsupported

# A scale is the exponential of a combination of large functions. With L = log(1/x), the key (k, j)
# stands for x^(-k)·L^j, except for the two slowest: log L and log log L.
Key = tuple[Fraction, Fraction]
Scale = dict[Key, Ratio]
LOG, LOG_LOG = (Fraction(0), Fraction(1)), (Fraction(0), Fraction(0))
LOG_LOG_LOG = (Fraction(0), Fraction(-1))
UNIT: Scale = {}


class TooShort(Exception):
    """The known terms have cancelled; more are needed."""


class Series(NamedTuple):
    terms: list[tuple[Scale, Ratio]]  # largest first
    error: Scale | None = None  # the rest is O(error); None if there is no rest

    def size(self) -> Scale | None:
        return self.terms[0][0] if self.terms else self.error


def product(first: Scale, second: Scale) -> Scale:
    merged = {**first, **{k: first[k] + c if k in first else c for k, c in second.items()}}
    return {key: c for key, c in merged.items() if c}


def raised(scale: Scale, exponent: Ratio | int) -> Scale:
    return {key: c * exponent for key, c in scale.items()} if exponent else UNIT


class Asymptotics:
    """Arithmetic on series that keep at most `length` terms."""

    def __init__(self, algebra: Algebra, length: int) -> None:
        self.algebra, self.length = algebra, length
        self.number = algebra.ring.number

    def compare(self, first: Scale, second: Scale = UNIT) -> int:
        quotient = product(first, raised(second, -1))
        for key in sorted(quotient, reverse=True):
            if side := self.algebra.strict_sign(quotient[key]):
                return side
        return 0

    def constant(self, value: Ratio | int | Fraction) -> Series:
        value = value if isinstance(value, Ratio) else self.number(value)
        return Series([(UNIT, value)] if value else [])

    def tidy(self, terms: list[tuple[Scale, Ratio]], errors: list[Scale | None]) -> Series:
        known = [each for each in errors if each is not None]
        error = max(known, key=cmp_to_key(self.compare), default=None)
        alike: dict[object, tuple[Scale, Ratio]] = {}
        for scale, c in terms:
            name = frozenset((key, e.constant or e.key) for key, e in scale.items())
            alike[name] = scale, alike[name][1] + c if name in alike else c
        kept = [
            t for t in alike.values() if t[1] and (error is None or self.compare(t[0], error) > 0)
        ]
        by_size = cmp_to_key(self.compare)
        kept.sort(key=lambda term: by_size(term[0]), reverse=True)
        merged: list[tuple[Scale, Ratio]] = []
        for scale, c in kept:
            if merged and not self.compare(merged[-1][0], scale):
                c += merged.pop()[1]
            merged += [(scale, c)] if c else []
        if len(merged) > self.length:
            return Series(merged[: self.length], merged[self.length][0])
        return Series(merged, error)

    def add(self, *parts: Series) -> Series:
        return self.tidy([t for part in parts for t in part.terms], [part.error for part in parts])

    def multiply(self, a: Series, b: Series) -> Series:
        terms = [(product(s, t), c * d) for s, c in a.terms for t, d in b.terms]
        pairs = ((a.error, b.size()), (b.error, a.size()))
        return self.tidy(
            terms, [product(s, t) for s, t in pairs if s is not None and t is not None]
        )

    def scaled(self, series: Series, factor: Ratio | int | Fraction, scale: Scale = UNIT) -> Series:
        terms = [(product(s, scale), c * factor) for s, c in series.terms if factor]
        return Series(terms, None if series.error is None else product(series.error, scale))

    def leading(self, series: Series) -> tuple[Scale, Ratio, int, Series]:
        """The first term's scale, coefficient and sign, and u: the whole is that term·(1 + u)."""
        for index, (scale, c) in enumerate(series.terms):
            if side := self.algebra.strict_sign(c):
                rest = Series(series.terms[index + 1 :], series.error)
                return scale, c, side, self.scaled(rest, 1 / c, raised(scale, -1))
        if series.error is not None:
            raise TooShort
        return UNIT, self.number(0), 0, series

    def split(self, series: Series) -> tuple[Series, Ratio, Series]:
        """The unbounded terms, the constant term and the vanishing rest."""
        if series.error is not None and self.compare(series.error) >= 0:
            raise TooShort
        sides = [self.compare(scale) for scale, _ in series.terms]
        large, level, small = (
            [t for t, s in zip(series.terms, sides, strict=True) if s == k] for k in (1, 0, -1)
        )
        return Series(large), level[0][1] if level else self.number(0), Series(small, series.error)

    def taylor(self, coefficient: Callable[[int], Ratio], small: Series, count: int = 0) -> Series:
        size, count = small.size(), count or self.length
        if size is None:
            return self.constant(coefficient(0))
        parts, power = [Series([], raised(size, count))], self.constant(1)
        for k in range(count):
            parts.append(self.scaled(power, coefficient(k)) if coefficient(k) else Series([]))
            power = self.multiply(power, small) if k + 1 < count else power
        return self.add(*parts)

    def exp(self, series: Series) -> Series:
        large, level, small = self.split(series)
        scale = {self._key(each): c for each, c in large.terms}
        factorials = [self.number(1)]
        for k in range(1, self.length):
            factorials.append(factorials[-1] / k)
        return self.scaled(
            self.taylor(factorials.__getitem__, small), self.algebra.call("exp", level), scale
        )

    def _key(self, scale: Scale) -> Key:
        if scale.keys() == {LOG_LOG_LOG} and scale[LOG_LOG_LOG].constant == 1:
            return LOG_LOG
        k, j = (scale[key].constant if key in scale else Fraction(0) for key in (LOG, LOG_LOG))
        if k is None or j is None or scale.keys() - {LOG, LOG_LOG}:
            raise Unsupported("a limit grows in a way that is not supported")
        return k, j

    def log(self, scale: Scale, coefficient: Ratio, small: Series) -> Series:
        """The logarithm of coefficient·scale·(1 + small), for a positive coefficient."""
        if LOG_LOG_LOG in scale:
            raise Unsupported("a limit has three nested logarithms")
        terms = [(self._scale(key), c) for key, c in scale.items()]
        rest = self.taylor(
            lambda k: self.number(Fraction((-1) ** (k + 1), k) if k else 0), small, self.length + 1
        )
        return self.add(Series(terms), self.constant(self.algebra.call("log", coefficient)), rest)

    def _scale(self, key: Key) -> Scale:
        if key == LOG_LOG:
            return {LOG_LOG_LOG: self.number(1)}
        return {name: self.number(e) for name, e in zip((LOG, LOG_LOG), key, strict=True) if e}

    def binomial(self, small: Series, exponent: Ratio) -> Series:
        """(1 + small)^exponent."""
        coefficients = [self.number(1)]
        for k in range(1, self.length):
            coefficients.append(coefficients[-1] * (exponent - k + 1) / k)
        return self.taylor(coefficients.__getitem__, small)
