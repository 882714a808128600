"""How the scripts on a letter make a name, and what stands for a quantity that has no formula."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from netsym.lint.tokens import Tokens, Unread, spelled
from netsym.syntax.expr import Expr, node

CALL, INDEX = "call", "index"


class Scripts(NamedTuple):
    lower: Tokens | None = None
    upper: Tokens | None = None
    primes: int = 0
    star: bool = False
    factorials: int = 0


def scripts_of(lexemes: Iterable[object]) -> Scripts:
    """In whichever order they were written."""
    found = Scripts()
    for lexeme in lexemes:
        kind, value = lexeme.type, lexeme.value  # type: ignore[attr-defined]
        texts = {token.text for token in value} if kind == "SUP" else set()
        if kind == "PRIME" or (texts and texts <= {"'", r"\prime"}):
            found = found._replace(primes=found.primes + (len(value) if texts else 1))
        elif texts == {"*"}:
            found = found._replace(star=True)
        elif kind == "BANG" and not found.factorials and not found.upper:
            found = found._replace(factorials=1)
        elif kind == "SUP" and not found.upper:
            found = found._replace(upper=value)
        elif kind == "SUB" and not found.lower:
            found = found._replace(lower=value)
        else:
            raise Unread("a script is doubled")
    return found


def label(tokens: Tokens) -> str:
    """`_{0,c}` is `0c`, and `_\\text{eff}` is `eff`."""
    return re.sub(r"\\(?:text|math[a-z]+)|[\\{},\s]", "", spelled(tokens))


def full_name(letter: str, scripts: Scripts) -> str:
    return letter + (f"_{label(scripts.lower)}" if scripts.lower else "") + "_star" * scripts.star


def applied(name: str, *args: Expr, primes: int = 0, style: str = CALL) -> Expr:
    return node("apply", *args, data=(name, primes, style))
