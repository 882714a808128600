"""The comments by which a note tells netsym what its prose says."""

import re

from netsym.errors import InputError
from netsym.lint.chains import RELATION_SIGNS, chains
from netsym.lint.context import Context
from netsym.lint.reader import Reader
from netsym.lint.tokens import Tokeniser, Unread
from netsym.syntax.expr import RELATIONS, STATEMENTS, Expr, conjuncts, node, walk
from netsym.syntax.names import spell
from netsym.syntax.text import parse

MAX_ASSUMPTIONS = 200
_KINDS = r"(real|integer|positive|function)s?"
USAGE = "assume CONDITION; real, integer, positive, function or forget NAMES; or skip"


def obey(text: str, context: Context) -> None:
    word, _, rest = " ".join(text.split()).partition(" ")
    if word == "assume" and rest:
        declared = re.fullmatch(rf"(.+?) (?:is |are )?(?:an? )?{_KINDS}", rest)
        if declared and not re.search("[<>=]", rest):
            return _declare(declared[2], declared[1], context)
        return _assume(_conditions(rest, context), context)
    if not re.fullmatch(f"{_KINDS}|forget", word) or not rest:
        raise InputError(f"a netsym comment says {USAGE}; not {text[:40]!r}")
    _declare(word.removesuffix("s"), rest, context)


def _declare(kind: str, listed: str, context: Context) -> None:
    names = {spell(re.sub(r"[\\${}]", "", name)) for name in re.split(r"[,\s]+", listed)} - {
        "and",
        "",
    }
    if kind in ("real", "positive", "forget"):
        context.assumptions = [each for each in context.assumptions if each.free.isdisjoint(names)]
        context.signed = context.signed | names if kind == "real" else context.signed - names
    if kind == "forget":
        context.meanings = {
            key: [m for m in old if not (m.line and key.rstrip("_'") in names)]
            for key, old in context.meanings.items()
        }
        for known in (context.used, context.functions, context.moving, context.integers):
            known -= names
    else:
        (context.functions if kind == "function" else context.used).update(names)
        context.integers |= names if kind == "integer" else set()


def _conditions(text: str, context: Context) -> list[Expr]:
    if "\\" in text or "$" in text or "{" in text:
        try:
            found = chains(Tokeniser().tokens(text, 0))
            links = [
                (sign, each.sides[i : i + 2]) for each in found for i, sign in enumerate(each.signs)
            ]
            parts = [
                node(RELATION_SIGNS[sign.text], *map(Reader(context).side, sides))
                for sign, sides in links
            ]
        except Unread as error:
            raise InputError(f"cannot read the assumption: {error}") from None
    else:
        listed = parse(f"({text.replace(';', ',')})")
        parts = [
            p
            for each in (listed.args if listed.op == "tuple" else [listed])
            for p in conjuncts(each)
        ]
    if not parts or any(part.op not in STATEMENTS for part in parts):
        raise InputError(f"an assumption is a condition such as 0 < x < 1, not {text[:40]!r}")
    return [
        link
        for part in parts
        for link in (
            [node(op, *part.args[i : i + 2]) for i, op in enumerate(part.data)]
            if part.op == "chain"
            else [part]
        )
    ]


def _assume(conditions: list[Expr], context: Context) -> None:
    """Bounds on one symbol replace those of earlier comments."""
    bounded = {each.free for each in conditions if len(each.free) == 1 and each.op != "ne"}
    context.assumptions = [
        each for each in context.assumptions if each.free not in bounded
    ] + conditions
    if len(context.assumptions) > MAX_ASSUMPTIONS:
        raise InputError(f"at most {MAX_ASSUMPTIONS} assumptions may be in force at once")
    for relation in (part for part in walk(*conditions) if part.op in RELATIONS):
        context.used |= relation.free
        for side, bound in (relation.args, relation.args[::-1]):
            reaches_zero = bound.op == "neg" or (
                bound.op == "num" and not bound.data and relation.op != "ne"
            )
            if (side.op == "sym" and reaches_zero and not bound.free) or side.op == "abs":
                context.signed |= side.free
