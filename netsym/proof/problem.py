"""A claim with everything that the checker needs to know about it."""

from dataclasses import dataclass

from netsym.syntax.expr import Expr, sym

# The variable in which an unknown function's properties and example are written.
ARGUMENT = sym("$argument")


@dataclass(frozen=True)
class UnknownFunction:
    name: str
    properties: tuple[Expr, ...]
    example: Expr


@dataclass(frozen=True)
class Scope:
    """The domain of a claim, in core operators and with all definitions written out."""

    assumptions: tuple[Expr, ...] = ()
    integers: frozenset[str] = frozenset()
    laws: tuple[tuple[str, str], ...] = ()  # (generating function, weights)
    functions: tuple[UnknownFunction, ...] = ()


@dataclass(frozen=True)
class Fact:
    """A lemma's statement, which the prover may use wherever its conditions hold."""

    lemma: str
    statement: Expr
    scope: Scope


@dataclass(frozen=True)
class Problem:
    claim: Expr
    scope: Scope = Scope()
    facts: tuple[Fact, ...] = ()
    # What a cited theorem needs; proving all of them proves the claim.
    hypotheses: tuple["Problem", ...] = ()
    theorem: str = ""
    advice: bool = True  # whether a refutation should look for the condition that is missing
    antiderivative: Expr | None = None  # a hint, in ARGUMENT; it is verified before use
