"""Replace a note's names by their meanings, under one choice among them."""

from __future__ import annotations

from collections.abc import Mapping

from netsym.errors import InputError
from netsym.lint.context import Context, Meaning, head_of
from netsym.lint.names import INDEX
from netsym.lint.tokens import Unread
from netsym.proof.expand import expander
from netsym.proof.setting import Setting
from netsym.syntax.expr import BINDERS, ONE, ZERO, Expr, node, sym, walk

MAX_STEPS = 20_000
TIME = sym("t")
Bound = Mapping[str, Expr]


class Undecidable(Exception):
    """The link was read, but the note does not say enough to check it."""


TROUBLE = (InputError, Undecidable, Unread)


class Resolver:
    def __init__(self, context: Context, setting: Setting, choice: Mapping[str, int]) -> None:
        self.context, self.setting, self.choice = context, setting, choice
        self.consulted: dict[str, Meaning] = {}
        self.unknowns: dict[str, frozenset[str]] = {}  # each with the variables that it depends on
        self.integers: set[str] = set()
        self._open: list[str] = []
        self._steps = 0

    def own(self, expr: Expr) -> frozenset[str]:
        """The symbols that the setting does not declare."""
        return expr.free.difference(self.setting.entries)

    def written_out(self, expr: Expr) -> Expr:
        return expander(self.setting).value(expr, self.own(expr))

    def __call__(self, expr: Expr, bound: Bound | None = None) -> Expr:
        bound = bound or {}
        self._steps += 1
        if self._steps > MAX_STEPS or len(self._open) > 60:
            raise Undecidable("its definitions are too deeply nested to write out")
        op = expr.op
        if op == "sym":
            return bound.get(expr.data) or self._named(expr.data, bound) or self._plain(expr.data)
        if op == "unknown":
            return self._named(expr.data, bound) or self._unknown(expr.data)
        if op == "apply":
            return self._application(expr, bound)
        if op in ("dot", "ddot"):
            once = self._dot(self(expr.args[0], bound), bound, expr.args[0].op == "sym")
            return once if op == "dot" else self._dot(once, bound, True)
        if op == "prime":
            return self._prime(expr, bound)
        if op in BINDERS:
            return self._binder(expr, bound)
        if op in ("cases", "antiderivative"):
            raise Undecidable(
                f"it uses {'a definition by cases' if op == 'cases' else 'an indefinite integral'}"
            )
        result = expr.with_args(self(arg, bound) for arg in expr.args)
        if op in ("factorial", "binomial") or (op == "pow" and expr.args[0] is node("neg", ONE)):
            self.integers |= result.args[-1].free
        return result

    def _plain(self, name: str) -> Expr:
        return node("exp", ONE) if name == "e" and name not in self.context.signed else sym(name)

    def _unknown(self, key: str, *depends_on: Expr) -> Expr:
        self.unknowns[key] = frozenset().union(*(each.free for each in depends_on))
        return sym(key)

    def _meaning(self, key: str) -> Meaning | None:
        meanings = self.context.lookup(key)
        if key in self._open:  # Inside its own definition a name keeps the model's meaning.
            return next((each for each in meanings if not each.line), None)
        if meanings:
            self.consulted[key] = meanings[min(self.choice.get(key, 0), len(meanings) - 1)]
        return self.consulted.get(key)

    def _named(self, key: str, bound: Bound) -> Expr | None:
        meaning = self._meaning(key)
        if meaning is None or not meaning.line:
            return meaning.body if meaning else None
        self._open.append(key)
        try:
            return self(meaning.body, bound)
        finally:
            self._open.pop()

    def variable(self, name: str) -> Expr:
        """The symbol that a sum, limit or derivative in `name` varies."""
        model = next((each.body for each in self.context.lookup(name) if not each.line), sym(name))
        entry = self.setting.entries.get(model.data)
        is_free = model.op == "sym" and (entry is None or entry.kind in ("symbol", "integer"))
        return model if is_free else sym(f"{name}_")

    def _application(self, expr: Expr, bound: Bound) -> Expr:
        name, primes, style = expr.data
        head, args = head_of(expr), [self(arg, bound) for arg in expr.args]
        assert head is not None
        by_name = not head.parameters and bound.keys().isdisjoint(expr.free)
        if by_name and (found := self._named(head.key, bound)):
            return found
        # A derivative may be defined in its own right, as in f'(x) = 2x.
        keys = (
            [(name + "_", 0)]
            if style == INDEX
            else [(name + "'" * n, primes - n) for n in range(primes + 1)]
        )
        for key, more in keys:
            meaning = self._meaning(key)
            entry = meaning and not meaning.line and self.setting.entries.get(meaning.body.data)
            if meaning and entry and entry.parameters:
                return node("apply", *args, data=(meaning.body.data, more, style))
            if meaning and len(meaning.parameters) == len(args):
                return self._call(key, meaning.parameters, args, more, bound)
        if expr.args == (TIME,) and style != INDEX:
            result = self(sym(name), bound)
            self.unknowns |= {} if self.context.lookup(name) else {name: frozenset("t")}
            for _ in range(primes):
                result = self._dot(result, bound, True)
            return result
        is_label = style == INDEX and args[0].op == "sym"
        return self._unknown(f"{name}_{args[0]}" if is_label else repr(expr.with_args(args)), *args)

    def _call(
        self, key: str, parameters: tuple[str, ...], args: list[Expr], primes: int, bound: Bound
    ) -> Expr:
        variables = [self.variable(name) for name in parameters]
        if len(args) > 1 or not primes:
            inner = self._named(key, {**bound, **dict(zip(parameters, args, strict=True))})
            if variables[0].data not in self.setting.entries or len(args) > 1:
                return inner or self._unknown(key, *args)
        body = self._named(key, {**bound, parameters[0]: variables[0]}) or ZERO
        if self.hides(body, variables[0]):
            return self._unknown(f"{key}{primes * chr(39)}({args[0]})", *args)
        for _ in range(primes):
            body = node("diff", body, variables[0], variables[0])
        return node("subs", body, variables[0], args[0])

    def hides(self, body: Expr, variable: Expr) -> bool:
        """Whether the variable acts through something that has no formula."""
        return any(variable.data in self.unknowns.get(name, ()) for name in body.free)

    def _binder(self, expr: Expr, bound: Bound) -> Expr:
        written, name, *rest = expr.args
        head = head_of(expr)
        if head and not self.context.lookup(head.derived_from) and written is not name:
            return self._named(head.key, bound) or self._unknown(head.key, self(name, bound))
        variable = self.variable(name.data)
        body, ends = (
            self(written, {**bound, name.data: variable}),
            [self(end, bound) for end in rest],
        )
        over_a_law = expr.data != "open" or any(
            part.op == "apply" and part.data[2] == INDEX for part in walk(body)
        )
        if self.hides(body, variable) or not over_a_law:
            return self._unknown(f"⟨{expr!r}⟩", *ends, *(sym(n) for n in body.free - variable.free))
        if (
            expr.op in ("limit", "diff", "subs")
            and body.free
            and not self._depends(body, {variable.data})
        ):
            raise Undecidable(f"the note does not say how {written!r} depends on {name}"[:200])
        if expr.op in ("sum", "product"):
            self.integers |= ends[0].free | ends[1].free
        return node(expr.op, body, variable, *ends, data=None if expr.data == "open" else expr.data)

    def _depends(self, body: Expr, names: set[str]) -> bool:
        try:
            return not names.isdisjoint(body.free) or not names.isdisjoint(
                self.written_out(body).free
            )
        except InputError:
            return False

    def _dot(self, body: Expr, bound: Bound, is_name: bool) -> Expr:
        """The total derivative in time: along the model, and along what the note lets move."""
        along_model = (
            self._depends(body, set(self.setting.rates)) and not self.own(body) >= body.free
        )
        terms = [node("dot", body)] if along_model else []
        for name in sorted(self.own(body)):
            moves = (
                name in self.context.moving
                or name.endswith("_dot")
                or "t" in self.unknowns.get(name, ())
            )
            if name == "t" or moves or (is_name and body.op == "sym"):
                rate = (
                    ONE
                    if name == "t"
                    else self._named(f"{name}_dot", bound) or self._unknown(f"{name}_dot", TIME)
                )
                terms.append(
                    rate
                    if body.op == "sym"
                    else node("mul", node("diff", body, sym(name), sym(name)), rate)
                )
        if not terms and body.free:
            raise Undecidable("the note does not say what changes with time")
        return terms[0] if len(terms) == 1 else node("add", ZERO, *terms)

    def _prime(self, expr: Expr, bound: Bound) -> Expr:
        head = head_of(expr)
        if head and (found := self._named(head.key, bound)):
            return found
        body = self(expr.args[0], bound)
        if head and not self.context.lookup(head.derived_from):
            return self._unknown(head.key)
        if body.op == "sym" and body.data in self.unknowns:
            return self._unknown(body.data + "'")
        names = sorted(body.free & {"x", "t"} or body.free)
        if len(names) != 1 or self.hides(body, sym(names[0])):
            raise Unread("the variable of a prime is not clear")
        return node("diff", body, sym(names[0]), sym(names[0]))
