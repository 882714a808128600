"""Points aimed at thin and far regions, where a claim that passed the broad search may fail."""

import itertools
from collections.abc import Iterator
from fractions import Fraction

from flint import arb

from netsym.check.numeric import reals
from netsym.check.numeric.evaluate import Evaluator, difference, enclose
from netsym.check.numeric.judge import PRECISIONS
from netsym.check.numeric.point import Point
from netsym.check.numeric.reals import Real, Undefined, Unknown
from netsym.check.numeric.sampling import Sampler, cut_points
from netsym.syntax.expr import RELATIONS, Expr, bind, node, num, substitute, sym, walk

_NEARBY = tuple(Fraction(1, 10**k) for k in (0, 3, 12, 60))
_GRID = sorted(side * Fraction(4, 3) ** k for k in range(-20, 30) for side in (1, -1))
_FAR = tuple(Fraction(10) ** k for k in (2, 4, 8, 20, 50, 100, 400, 2000, -20, -100, -400))
# Much farther, and exact arithmetic at the point would use up the time limit.
_REMOTE = node("pow", 10, 10_000)


def _delicate(statement: Expr) -> list[Expr]:
    """Subexpressions at whose zeros the behaviour of a claim can change."""
    found = []
    for part in walk(statement):
        if part.op in RELATIONS:
            found += [difference(part), *part.args]
        elif part.op in ("abs", "sign", "log", "pow", "floor", "gamma", "atan", "exp"):
            found += [*part.args, part.args[0] - 1, part.args[0] + 1]
        elif part.op in ("div", "sin", "cos", "asin", "add"):
            found.append(part.args[1] if part.op == "div" else part)
    return [each for each in dict.fromkeys(found) if each.free and each.free <= statement.free]


def aimed_points(claim: Expr, sampler: Sampler, bases: list[Point]) -> Iterator[Point]:
    """Move one symbol at a time to and around the zeros of subexpressions, and far away."""
    delicate = [
        each for statement in (claim, *sampler.assumptions) for each in _delicate(statement)
    ]
    numerals = {abs(part.data) for part in walk(claim) if part.op == "num" and part.data}
    sizes = [size * k for n in sorted(numerals)[-6:] for size in (n, 1 / n) for k in (1, 2, n)]
    lines = [(base, name) for base in bases for name in sorted(claim.free)]
    cuts = [cut_points(base, name, delicate[:60]) for base, name in lines]
    for stage in range(3):
        for (base, name), cut in zip(lines, cuts, strict=True):
            places = list(cut)
            around = [(a + b) / 2 for a, b in itertools.pairwise(places)]
            around += [x + side * h for h in _NEARBY for x in places for side in (1, -1)]
            far = [side * size for size in (*sizes, *_FAR) for side in (1, -1)]
            if name in sampler.scope.integers:
                around = [Fraction(round(x)) for x in (*around, *range(-5, 130))]
            for value in (list(cut.values()), map(num, around), [*map(num, far), _REMOTE])[stage]:
                point = base.with_value(name, value)
                if sampler.contains(point):
                    yield point


def crossings(claim: Expr, sampler: Sampler, bases: list[Point]) -> Iterator[Point]:
    """Points where a denominator, or the gap of a ≠, changes sign without a closed form."""
    watched = [part.args[1] for part in walk(claim) if part.op == "div"]
    watched += [difference(claim)] if claim.op == "ne" else []
    continuous = {
        "num",
        "sym",
        "pi",
        "add",
        "mul",
        "div",
        "pow",
        "exp",
        "log",
        "sin",
        "cos",
        "atan",
    }
    for expr in [each for each in watched if each.ops <= continuous and each.free <= claim.free][
        :8
    ]:
        for base, name in itertools.product(bases, sorted(expr.free - sampler.scope.integers)):
            curve = substitute(expr, {n: v for n, v in base.values.items() if n != name})

            def side(x: Fraction, curve: Expr = curve, name: str = name) -> int:
                value = enclose(substitute(curve, {name: num(x)}), 128)
                return 0 if value is None else int(value > 0) - int(value < 0)

            for (low, first), (high, second) in itertools.pairwise((x, side(x)) for x in _GRID):
                for _ in range(48 if first * second < 0 else 0):
                    middle = (low + high) / 2
                    low, high = (middle, high) if side(middle) == first else (low, middle)
                point = base.with_value(name, bind("zero", curve, sym(name), num(low), num(high)))
                if first * second < 0 and sampler.contains(point):
                    yield point


def descend(claim: Expr, sampler: Sampler, starts: list[Point]) -> Iterator[Point]:
    """Walk downhill on the margin of an inequality, from the points where it is smallest."""
    if claim.op not in ("lt", "le", "gt", "ge"):
        return
    gap = difference(claim) * (1 if claim.op[0] == "g" else -1)

    def margin(point: Point) -> Real:
        try:
            with reals.precision(PRECISIONS[1]):
                return arb(Evaluator(point, rigorous=True).real(gap)).mid()
        except (Undefined, Unknown):
            return arb("inf")

    names = sorted(claim.free - sampler.scope.integers)
    rational = [p for p in starts if all(p.values[name].op == "num" for name in names)]
    for point in [*rational[:2], *sorted(rational, key=margin)[:3]]:
        best, step = margin(point), Fraction(1, 2)
        for _ in range(160):
            moves = (
                point.with_value(name, num(point.values[name].data + side * step))
                for name in names
                for side in (1, -1)
            )
            better = next((p for p in moves if margin(p) < best and sampler.contains(p)), None)
            if better is None:
                step /= 4
            else:
                point, best, step = better, margin(better), step * 2
            if best < 0:
                break
        yield point
