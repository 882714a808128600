"""Whether a link that does not hold is a slip, or was never meant as an identity."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from netsym.check.numeric.evaluate import enclose
from netsym.check.numeric.reals import Real
from netsym.lint.context import Context, Meaning, head_of
from netsym.lint.edits import FACTOR, NAME, NUMBER, Edit
from netsym.lint.links import Link
from netsym.lint.readings import Reading
from netsym.syntax.expr import BINDERS, ZERO, Expr, num, substitute, walk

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


@dataclass(frozen=True)
class Failure:
    """A link that holds under no reading. `sides` are written out under the plainest."""

    context: Context
    link: Link
    reading: Reading
    sides: tuple[Expr, Expr]
    mend: Edit | None

    @cached_property
    def symbols(self) -> tuple[frozenset[str], frozenset[str]]:
        return symbols_of(self.sides[0]), symbols_of(self.sides[1])

    @cached_property
    def name(self) -> str:
        """What the link would define or give a value to, if that is its purpose."""
        head = None if self.link.continues else head_of(self.link.left)
        return head.key if head and not head.derived_from else ""

    @cached_property
    def cued(self) -> bool:
        return not self.link.continues and (self.link.conditional or is_cued(self.link))

    @cached_property
    def definitions(self) -> list[Meaning]:
        return [meaning for meaning in self.reading.consulted.values() if meaning.line]

    @cached_property
    def stale(self) -> bool:
        """A new section may use its letters anew."""
        return any(each.section != self.link.formula.section for each in self.definitions)

    def is_slip(self) -> bool:
        link, (left, right), mend = self.link, self.symbols, self.mend
        if link.op == "approx" and (self.reading.unknowns or bool(left) != bool(right)):
            return mend is not None and mend.kind < NUMBER
        if self.name and (link.declared or (self.cued and _INTRODUCES.search(link.formula.lead))):
            is_quoted = self.context.in_model(self.name) and not link.declared
            return bool(mend) and is_quoted and link.formula.display
        if not left and not right:
            return self._is_miscalculation()
        if link.op not in ("eq", "approx"):
            return left == right and link.formula.display and not (self.cued or self._is_plain())
        if self._is_plain():
            return False
        if mend and _is_telling(link, mend, self.cued, left == right):
            return True
        if "order" in link.right.ops and not self.name and not self.reading.unknowns:
            return True  # An expansion is never an equation to be solved.
        if not left or not right or (self.reading.unknowns and left != right):
            return False
        if self.context.model.names() >= left | right and not self.definitions:
            computes = _size(link) > 15 or not link.left.ops.isdisjoint(BINDERS)
            is_result = computes and not link.conditional
            return (
                link.formula.display and self.sides[0].op != "sym" and (is_result or not self.cued)
            )
        return not self.cued and link.op == "eq" and self._reads_as_identity()

    def _is_miscalculation(self) -> bool:
        """With no symbol left, only a name that takes a new value can explain a difference."""
        link = self.link
        if not self.definitions:
            return True
        is_assigned = self.name and not link.right.free and not _concludes(link)
        return not (self.cued or is_assigned or (self.stale and not link.continues))

    def _is_plain(self) -> bool:
        """Whether two expanded polynomials in free symbols are compared."""
        link = self.link
        if link.continues or any(map(self.context.in_model, link.left.free | link.right.free)):
            return False
        defined = self.reading.consulted.get(self.name)
        sides = defined.body if defined else link.left, link.right
        return len(self.definitions) <= bool(defined) and all(map(_is_expanded, sides))

    def _reads_as_identity(self) -> bool:
        link, (left, right) = self.link, self.symbols
        if self.name:
            return left == right and not self.stale and _concludes(link)
        if link.continues or not link.left.ops.isdisjoint(BINDERS):
            loses_symbols = left < right or right < left
            return left == right or (loses_symbols and not self.context.recent(link.line))
        is_closed = len(left) == 1 and not self.definitions and not _concludes(link)
        return left == right and not (is_closed and _can_be_solved(*self.sides))


def _concludes(link: Link) -> bool:
    return bool(_CONCLUDES.search(link.formula.lead))


def _can_be_solved(left: Expr, right: Expr) -> bool:
    """Whether the sides cross away from 0, and are not one polynomial badly multiplied out."""

    def value(side: Expr, x: Fraction) -> Real:
        return enclose(substitute(side, dict.fromkeys(side.free, num(x))), 128)

    mine, theirs = (value(side, Fraction(10**9)) for side in (left, right))
    if mine is not None and theirs is not None and abs(mine) > 10**15 + abs(mine - theirs) * 10**6:
        return False
    for direction in (1, -1):
        gaps = [value(left - right, direction * Fraction(5, 4) ** k) for k in range(-20, 32)]
        known = [gap for gap in gaps if gap is not None]
        if any(gap > 0 for gap in known) and any(gap < 0 for gap in known):
            return True
    return False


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
