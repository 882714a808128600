"""Write out a formula's definitions and shorthand. This is all that the two checks share.

Nothing is simplified beyond arithmetic on numerals: `x/x` stays, and so do derivatives.
"""

from __future__ import annotations

import difflib
import math
from fractions import Fraction
from functools import lru_cache

from netsym.errors import InputError
from netsym.proof import matrices
from netsym.proof.problem import ARGUMENT, Problem, Scope, UnknownFunction
from netsym.proof.setting import Entry, Postulate, Setting
from netsym.proof.sugar import SUGAR
from netsym.syntax.expr import (
    BINDERS,
    CONNECTIVES,
    INFINITY,
    MINUS_INFINITY,
    ONE,
    RELATIONS,
    STATEMENTS,
    ZERO,
    Expr,
    all_of,
    bind,
    conjuncts,
    fold,
    is_infinite,
    node,
    num,
    substitute,
    sym,
    walk,
)  # fmt: skip

MAX_POWER_DIGITS = 1_000_000
MAX_EXPANDED_DEPTH = 250
EULER_NAMES = ("e", "E")


@lru_cache(maxsize=256)
def expander(setting: Setting) -> Expander:
    return Expander(setting)


class Expander:
    """Expands formulas in one setting, remembering what it has done."""

    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        self._done: dict[tuple[Expr, frozenset[str]], Expr] = {}
        self._open: list[str] = []
        self._scope: Scope | None = None

    def problem(self, claim: Expr) -> Problem:
        return Problem(self.statement(claim), self.scope())

    def scope(self) -> Scope:
        if self._scope is None:
            entries = self.setting.entries.items()
            self._scope = Scope(
                tuple(conjuncts(all_of(map(self.statement, self.setting.assumptions)))),
                frozenset(name for name, entry in entries if entry.kind == "integer"),
                tuple((n, e.body.data) for n, e in entries if e.kind == "generating" and e.body),
                tuple(self._function(n, e) for n, e in entries if e.kind == "function"),
            )
        return self._scope

    def _function(self, name: str, entry: Entry) -> UnknownFunction:
        assert entry.body is not None
        bound, argument = frozenset(entry.parameters), {entry.parameters[0]: ARGUMENT}
        properties = all_of(self.statement(each, bound) for each in entry.properties)
        example = substitute(self.number(entry.body, bound), argument)
        if "apply" in example.ops:
            raise InputError(f"the example for {name} may not use an unknown function")
        return UnknownFunction(name, tuple(conjuncts(substitute(properties, argument))), example)

    def statement(self, expr: Expr, bound: frozenset[str] = frozenset()) -> Expr:
        if expr.op in CONNECTIVES:
            return expr.with_args(self.statement(arg, bound) for arg in expr.args)
        if expr.op == "chain":
            pairs = (node(op, *expr.args[i : i + 2]) for i, op in enumerate(expr.data))
            return all_of(self.statement(pair, bound) for pair in pairs)
        if expr.op not in RELATIONS:
            raise InputError(f"expected a statement with =, <, ≤ or the like, not {expr!r}")
        if "order" in expr.ops:
            return self._expansion(expr, bound)
        sides = [self.value(arg, bound) for arg in expr.args]
        if any(side.op == "matrix" for side in sides):
            if expr.op != "eq":
                raise InputError("matrices can only be compared with =")
            return all_of(matrices.entrywise("eq", sides))
        return expr.with_args(sides)

    def _expansion(self, relation: Expr, bound: frozenset[str]) -> Expr:
        """`A = B + O(g)` says that (A - B)/g stays bounded, and with `o` that it tends to 0."""
        (left, left_order), (right, order) = map(split_order, relation.args)
        if relation.op != "eq" or order is None or left_order not in (None, order):
            raise InputError("an O or o term ends the right side of =, and is the same on the left")
        if len(order.args) == 1 and len(order.free) != 1:
            raise InputError(f"name the variable and its limit, as in {order.data}(f, x, 0)")
        variable, point = order.args[1:] or (sym(min(order.free)), ZERO)
        error = node("div", node("add", left, node("neg", right)), order.args[0])
        side = self.approach(variable, point)
        limit = self.number(node("limit", error, variable, point, data=side), bound)
        if order.data == "o":
            return node("eq", limit, ZERO)
        return node("bounded", *limit.args, data=limit.data)

    def approach(self, variable: Expr, point: Expr) -> str:
        """The side from which the assumptions let a variable reach a point."""
        target = self.value(point)
        for assumption in self.scope().assumptions:
            if assumption.op in ("lt", "le", "gt", "ge") and {*assumption.args} == {
                variable,
                target,
            }:
                return "-" if (assumption.args[0] is variable) == (assumption.op[0] == "l") else "+"
        return "+-"

    def number(self, expr: Expr, bound: frozenset[str] = frozenset()) -> Expr:
        result = self.value(expr, bound)
        if result.op == "matrix":
            raise InputError(f"expected a number, not the matrix {expr!r}")
        return result

    def value(self, expr: Expr, bound: frozenset[str] = frozenset()) -> Expr:
        key = expr, bound
        if key not in self._done:
            result = self._expand(expr, bound)
            if result.depth > MAX_EXPANDED_DEPTH:
                raise InputError(f"written out, the formula is over {MAX_EXPANDED_DEPTH} deep")
            self._done[key] = result
        return self._done[key]

    def _expand(self, expr: Expr, bound: frozenset[str]) -> Expr:
        op = expr.op
        if op in STATEMENTS or op in ("tuple", "side", "order"):
            raise InputError(f"expected a number, not {expr!r}")
        if op == "decimal":
            return num(Fraction(expr.data))
        if op == "sym":
            return self._symbol(expr, bound)
        if op in BINDERS:
            return self._binder(expr, bound)
        if op == "matrix":
            return expr.with_args(self.number(arg, bound) for arg in expr.args)
        if op == "apply":
            return self._application(expr, [self.number(arg, bound) for arg in expr.args])
        args = [self.value(arg, bound) for arg in expr.args]
        if op in ("dot", "ddot"):
            return self._dot(args[0] if op == "dot" else self._dot(args[0]))
        if op == "Jacobian":
            return _jacobian(*args)
        if any(arg.op == "matrix" for arg in args):
            return matrices.combine(op, args)
        if op in ("det", "trace"):
            raise InputError(f"{op} needs a square matrix")
        if op == "pow":
            if args[0] is node("exp", ONE):
                return node("exp", args[1])
            _refuse_huge_power(expr, *args)
        return SUGAR[op](*args) if op in SUGAR else fold(expr.with_args(args))

    def _entry(self, name: str, noun: str, remedy: str) -> Entry:
        if name not in self.setting.entries:
            close = difflib.get_close_matches(name, self.setting.entries, n=1)
            hint = f"did you mean {close[0]}?" if close else remedy
            raise InputError(f"the {noun} {name} is not declared; {hint}")
        return self.setting.entries[name]

    def _symbol(self, expr: Expr, bound: frozenset[str]) -> Expr:
        name = expr.data
        if name in bound:
            return expr
        if name in EULER_NAMES and name not in self.setting.entries:
            return node("exp", ONE)
        entry = self._entry(name, "symbol", f"add .symbols({name!r}) to the setting")
        if entry.parameters:
            raise InputError(f"{name} is a function and needs an argument")
        return self._definition(name, entry) if entry.kind == "definition" else expr

    def _definition(self, name: str, entry: Entry) -> Expr:
        """A definition's body, with its parameters renamed so that arguments cannot clash."""
        assert entry.body is not None
        if name in self._open:
            raise InputError(f"circular definition: {' → '.join([*self._open, name])}")
        self._open.append(name)
        try:
            slots = {old: sym(f"${name}:{i}") for i, old in enumerate(entry.parameters)}
            for part in walk(entry.body):
                if part.op in BINDERS and part.op != "diff" and part.args[1].data in slots:
                    raise InputError(
                        f"{part.args[1]} is both a parameter of {name} and bound in it"
                    )
            return substitute(self.value(entry.body, frozenset(slots)), slots)
        finally:
            self._open.pop()

    def _application(self, expr: Expr, args: list[Expr]) -> Expr:
        name, primes, _ = expr.data
        entry = self._entry(name, "function", f"for a product write {name}*(…)")
        if not entry.parameters:
            raise InputError(f"{name} is not a function; for a product write {name}*(…)")
        if len(args) != len(entry.parameters) or (primes and len(args) > 1):
            raise InputError(f"{name} takes {len(entry.parameters)} argument(s) in {expr!r}")
        if entry.kind == "weights":
            if primes:
                raise InputError(f"the weights {name} have no derivative")
            if not any(
                e.kind == "generating" and e.body is sym(name)
                for e in self.setting.entries.values()
            ):
                raise InputError(
                    f"{name} has lost its generating function; define {name}[k] as well"
                )
            return node("weight", *args, data=name)
        if entry.kind != "definition":
            return node("apply", *args, data=(name, primes, entry.kind))
        slots = [sym(f"${name}:{i}") for i in range(len(args))]
        body = self._definition(name, entry)
        for _ in range(primes):
            body = _partial(body, slots[0])
        return substitute(body, {slot.data: arg for slot, arg in zip(slots, args, strict=True)})

    def _binder(self, expr: Expr, bound: frozenset[str]) -> Expr:
        written, variable, *rest = expr.args
        entry = self.setting.entries.get(variable.data)
        is_defined = entry and entry.kind == "definition" and variable.data not in bound
        if is_defined and expr.op in ("diff", "limit", "subs"):
            raise InputError(f"{variable} is defined by other symbols, so it cannot vary alone")
        body = self.value(written, bound | {variable.data})
        ends = [self.number(arg, bound) for arg in rest]
        if expr.op == "subs":
            return substitute(body, {variable.data: ends[0]})
        side = expr.data
        if expr.op == "limit" and is_infinite(ends[0]):
            side = {INFINITY: "-", MINUS_INFINITY: "+"}[ends[0]]
        if body.op == "matrix":
            return body.with_args(bind(expr.op, e, variable, *ends, data=side) for e in body.args)
        return bind(expr.op, body, variable, *ends, data=side)

    def _dot(self, expr: Expr) -> Expr:
        if expr.op == "matrix":
            return expr.with_args(map(self._dot, expr.args))
        if not self.setting.rates:
            raise InputError("dot(…) needs rates of change; add .evolve(name, rate) to the setting")
        terms = [
            node("mul", _partial(expr, sym(name)), self._rate(name))
            for name in self.setting.rates
            if name in expr.free
        ]
        return node("add", *terms) if terms else node("mul", ZERO, expr)

    def _rate(self, name: str) -> Expr:
        return self._definition(
            f"dot({name})", Entry("definition", body=self.setting.rates[name][0])
        )

    def postulates(self, expr: Expr) -> list[Postulate]:
        """The modelling assumptions behind the definitions and rates that a formula uses."""
        found: list[Postulate | None] = []
        pending, seen = [expr], {expr}
        while pending:
            for part in walk(pending.pop(0)):
                name = part.data[0] if part.op == "apply" else part.data
                sources: list[tuple[Expr | None, Postulate | None]] = []
                if part.op in ("sym", "apply") and name in self.setting.entries:
                    entry = self.setting.entries[name]
                    sources.append((entry.body, entry.postulate))
                elif part.op in ("dot", "ddot"):
                    moving = self.value(part, part.free.difference(self.setting.entries)).free
                    sources += [rate for n, rate in self.setting.rates.items() if n in moving]
                for body, postulate in sources:
                    found.append(postulate)
                    if body and body not in seen:
                        seen.add(body)
                        pending.append(body)
        return [postulate for postulate in dict.fromkeys(found) if postulate]


def split_order(side: Expr) -> tuple[Expr, Expr | None]:
    """A side of an expansion without its closing O or o term, and that term."""
    if side.op == "order":
        return ZERO, side
    if side.op == "add" and side.args[-1].op == "order":
        return side.with_args(side.args[:-1]), side.args[-1]
    return side, None


def _partial(expr: Expr, variable: Expr) -> Expr:
    return bind("diff", expr, variable, variable)


def _jacobian(field: Expr, variables: Expr) -> Expr:
    if field.op != "matrix" or variables.op != "matrix" or variables.ops != {"matrix", "sym"}:
        raise InputError("write Jacobian([f, g], [x, y]), where x and y are plain symbols")
    entries = [_partial(entry, variable) for entry in field.args for variable in variables.args]
    return node("matrix", *entries, data=len(variables.args))


def _refuse_huge_power(written: Expr, base: Expr, exponent: Expr) -> None:
    if _magnitude(node("pow", base, exponent)) > MAX_POWER_DIGITS:
        raise InputError(f"the number {written!r} has more than {MAX_POWER_DIGITS:,} digits")


def _magnitude(expr: Expr) -> float:
    """Roughly how many digits a numeral, or a power of numerals, has; 0 for anything else."""
    if expr.op == "num":
        return math.log10(max(abs(expr.data.numerator), expr.data.denominator))
    if expr.op == "pow" and not expr.free and _magnitude(expr.args[0]):
        power = expr.args[1]
        if _magnitude(power) > 300:
            return 0.0 if power.op == "num" and abs(power.data) < 1 else math.inf
        size = abs(float(power.data)) if power.op == "num" else 10 ** _magnitude(power)
        return _magnitude(expr.args[0]) * size
    return 0.0
