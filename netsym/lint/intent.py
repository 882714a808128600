"""Whether a link that does not hold is a slip, or was never meant as an identity."""

import re

from netsym.lint.context import Context, head_of
from netsym.lint.edits import FACTOR, NAME, NUMBER, Edit
from netsym.lint.links import Link
from netsym.lint.readings import Reading
from netsym.syntax.expr import BINDERS, ZERO, Expr, walk

_INTRODUCES = re.compile(
    r"(?i)\b(let|(re)?defin(e[sd]?|ing)|denot\w*|set(ting)?|put|tak(e|ing)|choos\w*|suppos\w*|assum\w*|name|call|conjectur\w*|propos\w*|guess\w*|ansatz|instead|now|reus\w*)\b"
)
_RESTRICTS = re.compile(
    r"(?i)\b(if|iff|when(ever)?|where|unless|until|solv\w*|equations?|conditions?|constraints?|"
    r"requir\w*|must|need\w*|satisf\w*|such that|provided|roots?|find|equilibri\w*|steady|"
    r"intersect\w*|law)\b"
)
_CONCLUDES = re.compile(
    r"(?i)\b(so|thus|hence|therefore|gives?|yields?|get|obtain|becomes?|simplif\w*|expand\w*|identity|equals?|follows)\b"
)


def is_cued(link: Link) -> bool:
    """Whether the sentence announces a definition or a condition, and draws no conclusion after."""
    words = link.formula.lead
    last = max(
        (m.end() for cue in (_INTRODUCES, _RESTRICTS) for m in cue.finditer(words)), default=0
    )
    return bool(last) and not _CONCLUDES.search(words, last)


def _is_expanded(side: Expr) -> bool:
    """A sum of unlike monomials, such as 2x + 3. Two that differ make an equation."""
    shapes = []
    for term in side.args if side.op == "add" else (side,):
        term = term.args[0] if term.op == "neg" else term
        factors = term.args if term.op == "mul" else (term,)
        letters = [each for each in factors if each.free or each.ops - {"num", "decimal", "div"}]
        bases = [
            each.args[0] if each.op == "pow" and each.args[1].op == "num" else each
            for each in letters
        ]
        if (
            any(base.op != "sym" for base in bases)
            or len(set(bases)) < len(bases)
            or len(factors) > len(letters) + 1
        ):
            return False
        shapes.append(frozenset(letters))
    return len(set(shapes)) == len(shapes)


def _size(link: Link) -> int:
    """In different parts; sin x = cos x has three."""
    return sum(1 for _ in walk(link.left, link.right))


def symbols_of(side: Expr) -> frozenset[str]:
    return side.free | {part.data[0] for part in walk(side) if part.op == "apply"}


def is_slip(
    context: Context, link: Link, reading: Reading, sides: tuple[Expr, Expr], mend: Edit | None
) -> bool:
    """`sides` are written out under the plainest reading."""
    left, right = map(symbols_of, sides)
    head = None if link.continues else head_of(link.left)
    cued = not link.continues and (link.conditional or is_cued(link))
    own = [meaning for meaning in reading.consulted.values() if meaning.line]
    stale = any(meaning.section != link.formula.section for meaning in own)
    if "i" in left | right or any(name.startswith("⟨") for name in reading.unknowns):
        return False
    if (
        link.op == "approx"
        and (reading.unknowns or bool(left) != bool(right))
        and not (mend and mend.kind < NUMBER)
    ):
        return False
    if (
        head
        and not head.derived_from
        and (link.declared or (cued and _INTRODUCES.search(link.formula.lead)))
    ):
        return (
            bool(mend) and context.in_model(head.key) and link.formula.display and not link.declared
        )
    if not left and not right:
        return _is_miscalculation(
            link,
            bool(head and not head.derived_from),
            cued or (stale and not link.continues),
            bool(own),
        )
    if link.op not in ("eq", "approx"):
        return (
            left == right
            and not cued
            and not all(map(_is_expanded, (link.left, link.right)))
            and link.formula.display
        )
    meant = (
        [reading.consulted[head.key].body]
        if head and head.key in reading.consulted and own
        else [link.left]
    )
    if (
        not link.continues
        and not context.in_model(head.key if head else "")
        and all(map(_is_expanded, (*meant, link.right)))
        and len(own) <= bool(head)
        and not any(context.in_model(n) for n in link.left.free | link.right.free)
    ):
        return False
    if mend and _is_telling(link, mend, cued, left == right):
        return True
    if not left or not right or (reading.unknowns and left != right):
        return False
    if context.model.names() >= left | right and not own:
        is_long = _size(link) > 15 and not link.conditional
        return link.formula.display and sides[0].op != "sym" and (is_long or not cued)
    if (
        cued
        or link.op == "approx"
        or (_size(link) <= 3 and "abs" not in link.left.ops | link.right.ops)
    ):
        return False
    if head and not head.derived_from:
        return not stale and left == right and bool(_CONCLUDES.search(link.formula.lead))
    computes = link.continues or not link.left.ops.isdisjoint(BINDERS)
    return left == right or (
        computes and (left < right or right < left) and not context.recent(link.line)
    )


def _is_miscalculation(link: Link, named: bool, excused: bool, uses_definitions: bool) -> bool:
    """With no symbol left, only a name that takes a new value can explain a difference."""
    if not uses_definitions:
        return True
    is_literal = link.right.ops <= {"num", "decimal", "neg", "div"}
    return not excused and not (
        named and (is_literal or not link.right.free) and not _CONCLUDES.search(link.formula.lead)
    )


def _is_telling(link: Link, mend: Edit, cued: bool, same_symbols: bool) -> bool:
    """Some edit turns almost any short equation into an identity, which shows nothing."""
    size = _size(link)
    terms = mend.whole.args if mend.whole.op == "add" else ()
    is_trivial = mend.whole in (link.left, link.right) or any(
        t.op == "neg" and t.args[0] in terms for t in terms
    )
    if is_trivial and (mend.kind >= NAME or not (link.continues or size > 8)):
        return False
    if ZERO in (link.left, link.right) and (mend.kind >= NAME or size < 7):
        return False
    if mend.kind == FACTOR:
        return not cued and size > 5 and (same_symbols or link.continues) and link.formula.display
    return size > 3 or (mend.kind < NUMBER and not cued)
