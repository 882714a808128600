"""The symbols, assumptions and definitions under which claims are made."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from netsym.errors import InputError
from netsym.syntax.expr import STATEMENTS, Expr
from netsym.syntax.formula import Formula, read

_NOTATION_COMMANDS = re.compile(
    r"\\(?:math(?:cal|rm|bf|bb|it|sf|frak)|text|operatorname|hat|bar|tilde|vec|dot|overline|ell|"
    r"infty|ast|star|prime|max|min|hbar|(?:var)?(?:epsilon|theta|phi|rho|sigma|kappa)|alpha|beta|"
    r"[gG]amma|[dD]elta|zeta|eta|Theta|iota|[lL]ambda|mu|nu|[xX]i|[pP]i|Sigma|tau|[uU]psilon|Phi|"
    r"chi|[pP]si|[oO]mega)(?![a-zA-Z])|\\,"
)


@dataclass(frozen=True)
class Postulate:
    """A modelling assumption. Every result that rests on it lists it."""

    name: str
    statement: str


@dataclass(frozen=True)
class Entry:
    """What one name stands for.

    `kind` is symbol, integer, definition, generating, weights or function. The `body` of a
    generating function is the symbol of its weights.
    """

    kind: str
    tex: str = ""
    meaning: str = ""
    parameters: tuple[str, ...] = ()
    body: Expr | None = None
    properties: tuple[Expr, ...] = ()
    postulate: Postulate | None = None
    indexed: bool = False  # written p[k], not p(k)


@dataclass(frozen=True, eq=False)
class Setting:
    """Symbols, assumptions and definitions. Every method returns a new, extended setting.

    >>> interest = Setting().symbols("r").integers("n").assume("r > 0").define("g = 1 + r")
    """

    title: str = ""
    entries: Mapping[str, Entry] = field(default_factory=dict, repr=False)
    assumptions: tuple[Expr, ...] = ()
    rates: Mapping[str, tuple[Expr, Postulate | None]] = field(default_factory=dict, repr=False)
    parent: Setting | None = field(default=None, repr=False)

    def _with(self, **changes: object) -> Setting:
        parent = self if self.title else self.parent
        return replace(self, **{"title": "", "parent": parent, **changes})  # type: ignore[arg-type]

    def _enter(self, name: str, entry: Entry) -> Setting:
        _check_notation(entry.tex)
        if old := self.entries.get(name):
            entry = replace(entry, tex=entry.tex or old.tex, meaning=entry.meaning or old.meaning)
        return self._with(entries={**self.entries, name: entry})

    def named(self, title: str) -> Setting:
        """Give it a title; the appendix then states it once and refers to it."""
        return self._with(title=title)

    def symbol(self, name: str, meaning: str = "", *, tex: str = "") -> Setting:
        """Declare one real symbol, with its line in the notation table."""
        return self._enter(_name(name), Entry("symbol", tex, meaning))

    def symbols(self, names: str) -> Setting:
        """Declare real symbols, separated by spaces or commas."""
        return self._declare(names, "symbol")

    def integers(self, names: str) -> Setting:
        """Declare integer symbols, separated by spaces or commas."""
        return self._declare(names, "integer")

    def _declare(self, names: str, kind: str) -> Setting:
        for name in str(names).replace(",", " ").split():
            self = self._enter(_name(name), Entry(kind))
        return self

    def assume(self, *conditions: Formula) -> Setting:
        """Restrict the domain, as in `assume("0 < x <= 1", "a*x < 1")`."""
        return self._with(assumptions=(*self.assumptions, *map(statement, conditions)))

    def define(
        self, equation: Formula, meaning: str = "", *, tex: str = "", by: Postulate | None = None
    ) -> Setting:
        """Define `name = formula` or `f(x) = formula`, replacing what the name stood for."""
        parsed = read(equation)
        if parsed.op != "eq":
            raise InputError(f"a definition reads 'name = formula', not {equation!r}")
        name, parameters = _head(parsed.args[0])
        entry = Entry("definition", tex, meaning, parameters, parsed.args[1], postulate=by)
        defined = self._enter(name, replace(entry, indexed=repr(parsed.args[0]).endswith("]")))
        # What is defined moves with its definition, and has no rate of its own.
        return defined._with(rates={n: rate for n, rate in self.rates.items() if n != name})

    def evolve(self, name: str, rate: Formula, *, by: Postulate | None = None) -> Setting:
        """Give a symbol its rate of change; `dot(…)` differentiates along all such rates."""
        return self._with(rates={**self.rates, _name(name): (read(rate), by)})

    def distribution(
        self, generating: str, weights: str, meaning: str = "", *, tex: str = ""
    ) -> Setting:
        """Declare any law on 0, 1, 2, … with finite moments: `weights[k]`, `generating(x)`."""
        entry = Entry("generating", tex, meaning, ("x",), read(_name(weights)))
        declared = self._enter(_name(weights), Entry("weights", parameters=("k",), indexed=True))
        return declared._enter(_name(generating), entry)

    def function(
        self,
        head: str,
        meaning: str = "",
        *,
        satisfies: Iterable[Formula] = (),
        example: Formula,
        tex: str = "",
        by: Postulate | None = None,
    ) -> Setting:
        """Declare any smooth function on the real line that satisfies the given statements.

        The example shows that there is one, and stands in for it in the numeric check.
        """
        name, parameters = _head(read(head))
        if len(parameters) != 1:
            raise InputError(f"an unknown function takes one argument, as in f(t), not {head!r}")
        properties = tuple(map(statement, [satisfies] if isinstance(satisfies, str) else satisfies))
        entry = Entry("function", tex, meaning, parameters, read(example), properties, by)
        return self._enter(name, entry)


def statement(formula: Formula) -> Expr:
    parsed = read(formula)
    if parsed.op not in STATEMENTS:
        raise InputError(f"expected a statement with =, <, ≤ or the like, not {_short(parsed)}")
    return parsed


def _short(expr: Expr) -> str:
    text = repr(expr)
    return repr(text if len(text) <= 60 else text[:60] + "…")


def _name(formula: Formula) -> str:
    parsed = read(formula)
    if parsed.op != "sym":
        raise InputError(f"{formula!r} cannot be the name of a symbol")
    return str(parsed.data)


def _head(head: Expr) -> tuple[str, tuple[str, ...]]:
    if head.op == "sym":
        return head.data, ()
    if head.op != "apply" or head.data[1] or any(arg.op != "sym" for arg in head.args):
        raise InputError(f"cannot define {_short(head)}: expected a new name, or f(x)")
    return head.data[0], tuple(arg.data for arg in head.args)


def _check_notation(tex: str) -> None:
    """Notation is the one piece of raw TeX that users give, so it may only name a symbol."""
    rest = _NOTATION_COMMANDS.sub("", tex)
    braces = re.sub("[^{}]", "", rest)
    while "{}" in braces:
        braces = braces.replace("{}", "")
    if braces or "^^" in rest or not re.fullmatch(r"[A-Za-z0-9_^{}*,+\-()\[\]' ]*", rest):
        raise InputError(f"tex={tex!r} may hold only letters, scripts, accents and font commands")
