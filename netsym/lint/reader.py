"""From the parse of a side to an expression in the note's own names."""

from __future__ import annotations

from collections import deque
from contextlib import suppress
from typing import Any, Protocol

from lark import Token as Lexeme

from netsym.errors import InputError
from netsym.lint import operators
from netsym.lint.chains import split
from netsym.lint.grammar import parse
from netsym.lint.names import INDEX, Scripts, applied, full_name, label, scripts_of
from netsym.lint.operators import Row, Terms, atom_of, is_kind, product
from netsym.lint.tokens import Tokens, Unread, spelled
from netsym.syntax.expr import INFINITY, PI, ZERO, Expr, node, num, sym
from netsym.syntax.text import MAX_DEPTH, number

_INVERSES = {
    "sin": "asin",
    "cos": "acos",
    "tan": "atan",
    "sinh": "asinh",
    "cosh": "acosh",
    "tanh": "atanh",
}
_FENCES = {"|": "abs", r"\lfloor": "floor", r"\lceil": "ceiling"}


class Vocabulary(Protocol):
    def is_function(self, name: str) -> bool: ...
    def is_number(self, name: str) -> bool: ...
    def is_sequence(self, name: str) -> bool: ...


class Reader:
    """Where notation is ambiguous it takes the usual reading, or with `unusual` the other one."""

    def __init__(self, vocabulary: Vocabulary, unusual: bool = False) -> None:
        self.vocabulary, self._unusual = vocabulary, unusual
        self.ambiguous = False
        self._called: set[str] = set()
        self.last_variable: Expr | None = None  # of integration, for `[F]_a^b`

    def usual(self) -> bool:
        self.ambiguous = True
        return not self._unusual

    def side(self, tokens: Tokens) -> Expr:
        try:
            found = self.read(tokens)
        except (InputError, RecursionError) as error:
            raise Unread(
                str(error) if isinstance(error, InputError) else "it is nested too deeply"
            ) from None
        if found.depth > MAX_DEPTH:
            raise Unread("it is nested too deeply")
        return found

    def read(self, tokens: Tokens) -> Expr:
        return self.sum(parse(tokens))

    def sum(self, tree: Any) -> Expr:
        return self.terms(operators.terms_of(tree))

    def terms(self, pending: Terms) -> Expr:
        found = []
        while pending:
            minuses, row = pending.popleft()
            term = self.term(row, pending)
            for _ in range(minuses):
                term = node("neg", term)
            found.append(term)
        return found[0] if len(found) == 1 else node("add", *found)

    def term(self, row: Row, pending: Terms) -> Expr:
        """An operator may take the terms that follow out of `pending`."""
        bar = next((i for i, item in enumerate(row) if is_kind(item, "BAR")), None)
        if bar is not None:
            value = operators.evaluated(
                self, self.term(row[:bar], deque()), scripts_of(row[bar].children[1:])
            )
            return self._factors([value], deque(row[bar + 1 :]), pending)
        return self._factors([], deque(row), pending)

    def _factors(self, factors: list[Expr], row: deque[Any], pending: Terms) -> Expr:
        while row:
            sign = row.popleft() if isinstance(row[0], Lexeme) else None
            negative = bool(row) and isinstance(row[0], Lexeme) and row.popleft().value == "-"
            if not row or (sign is not None and not factors):
                raise Unread("an operand is missing")
            if (
                sign is None
                and factors
                and factors[-1].op in ("num", "decimal")
                and self._is_numeric(row[0])
            ):
                raise Unread("two numbers stand side by side")
            factor = self._factor(row, pending)
            if sign is not None and sign.type == "SLASH":
                while row and not isinstance(row[0], Lexeme) and self.usual():  # a/2b is a/(2b)
                    factor = node("mul", factor, self._factor(row, pending))
                factors[-1] = node("div", factors[-1], node("neg", factor) if negative else factor)
            else:
                factors.append(node("neg", factor) if negative else factor)
        if not factors:
            raise Unread("an operand is missing")
        return product(factors)

    def _is_numeric(self, item: Any) -> bool:
        """`2\\frac{1}{3}` may be a mixed number."""
        atom = atom_of(item)
        parts = atom.children if getattr(atom, "data", "") == "fraction" else []
        return is_kind(item, "NUMBER") or (
            bool(parts) and all(is_kind(operators.only(p), "NUMBER") for p in parts)
        )

    def _factor(self, row: deque[Any], pending: Terms) -> Expr:
        item = row.popleft()
        atom, scripts = atom_of(item), scripts_of(item.children[1:])
        kind = atom.type if isinstance(atom, Lexeme) else atom.data
        if (
            kind == "group"
            and (inner := operators.only(atom.children[0])) is not None
            and is_kind(inner, "NAME")
            and not scripts_of(inner.children[1:]).upper
        ):
            return self._name(
                atom_of(inner).value, scripts_of([*inner.children[1:], *item.children[1:]]), row
            )
        if kind == "NAME":
            return self._name(atom.value, scripts, row)
        if kind == "accent":
            return self._accent(atom, item.children[1:], row)
        if kind == "FUNCTION":
            return self._function(atom.value, scripts, row)
        if kind == "OPERATOR":
            return operators.big(self, atom.value, scripts, row, pending)
        if kind == "fraction" and (found := operators.derivative(self, atom, row)) is not None:
            return self._decorated(found, scripts)
        if kind == "brackets" and scripts.lower:
            return operators.evaluated(self, self._atom(kind, atom), scripts)
        return self._decorated(self._atom(kind, atom), scripts)

    def _decorated(self, base: Expr, scripts: Scripts) -> Expr:
        if scripts.lower or scripts.star:
            raise Unread("a script on something other than a name")
        for _ in range(scripts.primes):
            base = node("prime", base)
        base = node("factorial", base) if scripts.factorials else base
        upper = label(scripts.upper or ())
        transposed = (
            upper == "T" and any(map(str.isupper, base.free)) and not self.vocabulary.is_number("T")
        )
        if transposed or ("matrix" in base.ops and upper in ("T", "-1")):
            raise Unread("the transpose and inverse of a matrix are not supported")
        return node("pow", base, self.read(scripts.upper)) if scripts.upper else base

    def _atom(self, kind: str, atom: Any) -> Expr:
        if kind == "NUMBER":
            return number(atom.value)
        if kind == "MATRIX":
            return self._matrix(atom.value)
        if kind == "CASES":
            return operators.cases(self, atom.value[1:])
        if kind == "EXPECTATION":
            return self._expectation(*atom.value)
        parts = [
            self.sum(child)
            for child in getattr(atom, "children", ())
            if not isinstance(child, Lexeme)
        ]
        if kind in ("brackets", "group") and len(parts) == 1:
            return parts[0]
        if kind == "enclosed":
            return node(_FENCES[atom.children[0].value], *parts)
        if kind == "root":
            return (
                node("sqrt", parts[1]) if parts[0] is num(2) else node("root", parts[1], parts[0])
            )
        if kind in ("fraction", "binomial"):
            return node("div" if kind == "fraction" else kind, *parts)
        raise Unread(
            "a list in brackets is not a number" if kind == "brackets" else "a bar stands alone"
        )

    def _matrix(self, tokens: Tokens) -> Expr:
        rows = [split(row, "&") for row in split(tokens[1:], "\\\\") if row]
        if len({len(row) for row in rows}) != 1:
            raise Unread("the rows of a matrix differ in length")
        matrix = node(
            "matrix", *(self.read(cell) for row in rows for cell in row), data=len(rows[0])
        )
        return node("det", matrix) if "vmatrix" in tokens[0].text else matrix

    def _expectation(self, name: str, inside: Tokens) -> Expr:
        """A named unknown. Only a number that is added can safely be taken out of a mean."""
        with suppress(Unread):
            body = operators.timeless(self.read(inside))
            if (
                name == "E"
                and body.op == "add"
                and not body.args[-1].free
                and "apply" not in body.args[-1].ops
            ):
                rest = body.args[0] if len(body.args) == 2 else node("add", *body.args[:-1])
                return node("add", node("unknown", data=f"E[{rest!r}]"), body.args[-1])
            return node("unknown", data=f"{name}[{body!r}]")
        return node("unknown", data=f"{name}[{spelled(inside)}]")

    def _arguments(self, row: deque[Any], any_bracket: bool = False) -> list[Expr]:
        """What the bracket that comes next holds, without consuming it."""
        atom = atom_of(row[0] if row else None)
        if getattr(atom, "data", "") != "brackets" or not (
            any_bracket or atom.children[0].value == "("
        ):
            return []
        return [self.sum(child) for child in atom.children[1:]]

    def _name(self, letter: str, scripts: Scripts, row: deque[Any]) -> Expr:
        name, rest = full_name(letter, scripts), scripts._replace(lower=None, star=False)
        if name in ("pi", "infty"):
            return self._decorated(PI if name == "pi" else INFINITY, rest)
        if letter == "partial" or (name == "Delta" and row and is_kind(row[0], "NAME")):
            if letter == "partial":
                raise Unread(r"\partial outside a fraction")
            item = row.popleft()
            return self._name("Delta_" + atom_of(item).value, scripts_of(item.children[1:]), row)
        known = self.vocabulary.is_number(name) or self.vocabulary.is_function(name)
        if scripts.upper and label(scripts.upper).isalpha() and self._arguments(row) == [sym("t")]:
            return self._name(f"{name}_{label(scripts.upper)}", Scripts(primes=scripts.primes), row)
        if (
            self.vocabulary.is_sequence(letter)
            and len(label(scripts.lower or ())) == 1
            and label(scripts.lower or ()).islower()
        ):
            known = self.vocabulary.is_function(name)
        is_called = scripts.lower and any(arg.op == "sym" for arg in self._arguments(row)[:1])
        if (
            scripts.lower
            and not (scripts.star or known or is_called)
            and (index := self._index(letter, scripts.lower))
        ):
            return self._decorated(applied(letter, index, style=INDEX), rest)
        upper = label(scripts.upper or ())
        args = (
            self._arguments(row)
            if not scripts.factorials and (not upper or self.vocabulary.is_function(name))
            else []
        )
        if args and name in ("O", "o", "calO") and len(args) == 1 and not known:
            return node("order", *args, data=name[-1]) if row.popleft() else ZERO
        if args and (scripts.primes or self._is_call(name, args)):
            after = scripts_of(row.popleft().children[1:])
            if upper == "-1":
                return self._decorated(applied(f"{name}^-1", *args), after)
            if upper[:1] == "(" and upper[1:-1].isdigit() and len(upper) == 3:
                return self._decorated(applied(name, *args, primes=int(upper[1:-1])), after)
            call = applied(name, *args, primes=scripts.primes)
            if (
                name == "Gamma"
                and args[0].op != "sym"
                and not (known or scripts.primes or args[1:])
            ):
                call = node("gamma", *args)
            return self._decorated(self._decorated(call, rest._replace(primes=0)), after)
        return self._decorated(sym(name), rest)

    def _index(self, letter: str, lower: Tokens) -> Expr | None:
        """A subscript is an index if it may vary: one small letter, or arithmetic."""
        text = label(lower)
        varies = (len(text) == 1 and text.islower()) or "+" in text or "-" in text
        with suppress(Unread):
            return self.read(lower) if varies or self.vocabulary.is_sequence(letter) else None
        return None

    def _is_call(self, name: str, args: list[Expr]) -> bool:
        if (
            self.vocabulary.is_function(name)
            or name in self._called
            or len(args) > 1
            or args[0] is sym("t")
        ):
            return True
        if args[0].ops <= {"neg", "oo"} or args[0] is ZERO:
            return True
        if args[0].op == "sym" and not self._unusual and not self.vocabulary.is_number(name):
            self._called.add(name)
        if args[0].op in ("sym", "num", "decimal"):
            return self.usual()
        if self.vocabulary.is_number(name):
            return False
        return (name in ("f", "g", "h", "Gamma", "zeta")) == self.usual()

    def _accent(self, atom: Any, outer: list[Any], row: deque[Any]) -> Expr:
        accent, tree = atom.children[0].value, atom.children[1]
        item = operators.only(tree)
        if item is None or not is_kind(item, "NAME"):
            if "dot" not in accent:
                raise Unread("an accent over more than a name")
            return self._decorated(node(accent, self.sum(tree)), scripts_of(outer))
        letter, scripts = atom_of(item).value, scripts_of([*item.children[1:], *outer])
        if "dot" not in accent:
            return self._name(f"{letter}_{accent}", scripts, row)
        base, args = sym(full_name(letter, scripts)), self._arguments(row)
        moving = node(accent, base)
        if args == [sym("t")] or args == [ZERO]:
            moving = moving if args[0] is not ZERO else node("subs", moving, sym("t"), ZERO)
            moving = self._decorated(moving, scripts_of(row.popleft().children[1:]))
        return self._decorated(moving, scripts._replace(lower=None, star=False))

    def _function(self, name: str, scripts: Scripts, row: deque[Any]) -> Expr:
        after = Scripts()
        if args := self._arguments(row, any_bracket=True):
            after = scripts_of(row.popleft().children[1:])
        else:
            args = [self._bare_argument(row)]
        if scripts.upper and label(scripts.upper) == "-1" and name in _INVERSES:
            name, scripts = _INVERSES[name], scripts._replace(upper=None)
        if name in ("log", "ln", "lg") and len(args) == 1:
            is_decimal = name == "lg" or (name == "log" and not self.usual())
            base = [self.read(scripts.lower)] if scripts.lower else [num(10)] * is_decimal
            name, args, scripts = "log", args + base, scripts._replace(lower=None)
        elif len(args) > 1 and name not in ("max", "min"):
            raise Unread(f"{name} takes one argument")
        if name in ("max", "min") and len(args) == 1:
            call = node("unknown", data=f"{name}({operators.timeless(args[0])!r})")
        elif after.upper and name in ("log", "sin", "cos") and not self.usual():
            call, after = node(name, self._decorated(args[0], after), *args[1:]), Scripts()
        else:
            call = node(name, *args)
        return self._decorated(self._decorated(call, scripts), after)

    def _bare_argument(self, row: deque[Any]) -> Expr:
        """`\\sin 2x \\cos x`: the argument runs up to the next function, bracket or operator."""
        factors: list[Expr] = []
        while row and not isinstance(row[0], Lexeme):
            stops = (
                is_kind(row[0], "FUNCTION")
                or is_kind(row[0], "OPERATOR")
                or self._arguments(row, True)
            )
            if factors and (stops or (factors[-1].op != "num" and not self.usual())):
                break
            factors.append(self._factor(row, deque()))
        if not factors:
            raise Unread("a function has no argument")
        if (
            len(row) > 1
            and isinstance(row[0], Lexeme)
            and row[0].type == "SLASH"
            and not self.usual()
        ):
            row.popleft()
            return node("div", product(factors), self._factor(row, deque()))
        return product(factors)
