"""Remove derivatives, limits, sums and integrals from an expression.

The result equals the original wherever the result is defined. A sum or integral with no closed
form stays, marked as "defined" once that has been proved.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from netsym.check.symbolic import integrals, limits, sums
from netsym.check.symbolic.algebra import RATIONAL_OPS
from netsym.check.symbolic.derivative import derivative, difference_quotient, guarded
from netsym.check.symbolic.domain import Divergent, Domain
from netsym.check.symbolic.ring import Unsupported
from netsym.check.symbolic.unknown_limits import Approach, Known, unknown_parts
from netsym.syntax.expr import (
    BINDERS,
    FALSE,
    INFINITY,
    ONE,
    TRUE,
    Expr,
    body_at,
    fresh,
    is_infinite,
    node,
    substitute,
    walk,
)  # fmt: skip


@dataclass(frozen=True)
class Calculus:
    domain: Domain
    known: Mapping[Expr, Expr] = field(
        default_factory=dict
    )  # limits, sums, integrals: their values
    antiderivative: Expr | None = None
    _done: dict[Expr, Expr] = field(default_factory=dict, init=False)
    _approaches: dict[tuple[Expr, Expr], Approach] = field(default_factory=dict, init=False)

    def assuming(self, *statements: Expr, integer: Expr | None = None) -> Calculus:
        return replace(self, domain=self.domain.assuming(*statements, integer=integer))

    def reduce(self, expr: Expr) -> Expr:
        if not expr.ops & BINDERS or expr.data == "defined":
            return expr
        if expr not in self._done:
            self._done[expr] = self._reduce(expr)
        return self._done[expr]

    def _reduce(self, expr: Expr) -> Expr:
        if expr in self.known:
            return replace(self, known={}).reduce(self.known[expr])
        match expr.op:
            case "diff":
                return self._derivative(expr)
            case "limit" | "bounded":
                return self._limit(expr)
            case "sum" | "product":
                return sums.evaluate(self, expr)
            case "integral":
                return integrals.evaluate(self, expr)
        return expr.with_args(map(self.reduce, expr.args))

    def number(self, expr: Expr) -> Expr:
        """Reduced, proved defined and simplified; an infinite bound passes through."""
        if is_infinite(expr):
            return expr
        reduced = self.reduce(expr)
        self.domain.require_defined(reduced)
        return self.domain.simplify(reduced)

    def _derivative(self, expr: Expr) -> Expr:
        point, variable = self.reduce(expr.args[2]), fresh()
        body = body_at(expr, variable)
        inner = self
        if not body.ops.isdisjoint({"sum", "product", "integral", "limit"}) and point.op == "sym":
            # Strict inequalities describe an open set, so they also hold near the point.
            nearby = [
                substitute(each, {point.data: variable})
                for each in self.domain.scope.assumptions
                if each.op in ("lt", "gt", "ne")
                and each.ops <= RATIONAL_OPS
                and point.data in each.free
            ]
            inner = self.assuming(*nearby)
        slope = guarded(
            substitute(derivative(inner.reduce(body), variable), {variable.data: point}), point
        )
        if (
            point.free
            and not body.ops & BINDERS
            and not self.domain.simplify(point).free
            and not self.domain.defined(slope)
        ):
            # The chain rule fails at this one point, but the derivative may exist.
            self.domain.require_defined(body_at(expr, point))
            return self.reduce(difference_quotient(expr))
        return slope

    def _limit(self, expr: Expr) -> Expr:
        variable, point = fresh(), self.number(expr.args[2])
        body = body_at(expr, variable)
        bounds = [
            end for part in walk(body) if part.op in ("sum", "product") for end in part.args[2:]
        ]
        counts = is_infinite(point) and any(variable.data in end.free for end in bounds)
        outer = self.assuming(integer=variable) if counts else self

        def one_side(side: int) -> Expr:
            reduced = outer.near(body, variable, point, side)
            if expr.op == "limit":
                return outer.limit(reduced, variable, point, side)
            return (
                TRUE if limits.is_bounded(outer.domain, reduced, variable, point, side) else FALSE
            )

        values = limits.over_sides(expr.data, one_side)
        if expr.op == "bounded":
            return node("and", *values)
        if any(map(is_infinite, values)):
            raise Divergent("the limit is infinite")
        if not self.domain.holds(node("eq", values[0], values[-1])):
            differ = self.domain.holds(node("ne", values[0], values[-1]))
            raise (Divergent if differ else Unsupported)("the limits from the two sides differ")
        return values[0]

    def near(self, body: Expr, variable: Expr, point: Expr, side: int) -> Expr:
        """The body reduced on a one-sided neighbourhood of the point."""
        if is_infinite(point):
            close = [node("gt", variable * -side, ONE)]
        else:
            close = [
                node("gt", (variable - point) * side, 0),
                node("lt", (variable - point) * side * 1000, ONE),
            ]
        try:
            return self.assuming(*close).reduce(body)
        except Divergent as error:
            raise Unsupported(str(error)) from None

    def limit(self, body: Expr, variable: Expr, point: Expr, side: int) -> Expr:
        """The one-sided limit of a reduced expression, which may be ±oo."""
        if not is_infinite(point) or not unknown_parts(body, variable):
            return limits.limit(self.domain, body, variable, point, side)
        approach = self.approach(variable, point)
        return approach.limit(body, lambda part: integrals.asymptotics(self, approach, part))

    def approach(self, variable: Expr, end: Expr) -> Approach:
        if (variable, end) not in self._approaches:
            self._approaches[variable, end] = self._approach(variable, end)
        return self._approaches[variable, end]

    def _approach(self, variable: Expr, end: Expr) -> Approach:
        # Reducing a known limit's integrals may itself need limits, but only of simpler things.
        simple = {each: value for each, value in self.known.items() if "integral" not in each.ops}
        inner, side = replace(self, known=simple), -1 if end is INFINITY else 1
        known = [
            Known(inner.near(body_at(each, variable), variable, end, side), inner.reduce(value))
            for each, value in self.known.items()
            if each.op == "limit" and each.args[2] is end
        ]
        return Approach(self.domain, variable, end, known)
