"""Settle, in the order of the note, what each link means. The checker then gives the verdict."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

from netsym.check.clock import TimeUp, time_limit
from netsym.errors import InputError
from netsym.lint import intent, mends
from netsym.lint.context import Condition, Context, Head, Meaning, head_of
from netsym.lint.edits import Edit
from netsym.lint.links import Link
from netsym.lint.readings import Look, Reading, View, look, readings, written_out
from netsym.lint.resolve import TROUBLE, Resolver, Undecidable
from netsym.lint.tokens import Unread
from netsym.syntax.expr import BINDERS, Expr, node

LINK_SECONDS = 15.0
MAX_BLAME = 2
CONDITION = "a condition or an equation, not an identity"


@dataclass(frozen=True)
class Assessment:
    """Either a `verdict` with its message, or a `reading` for the checker."""

    verdict: str = ""
    message: str = ""
    reading: Reading | None = None
    is_claim: bool = True  # if not, a refutation only shows that it is a condition
    expects_failure: bool = False
    suggestion: str = ""


def assess(context: Context, link: Link, chain_head: Head | None = None) -> Assessment:
    """`chain_head` is the name that the link's chain began by defining."""
    return guarded(_Assessor(context, link, chain_head).assess)


def guarded(attempt: Callable[[], Assessment]) -> Assessment:
    """Trouble with one link must not cost the rest of the note."""
    try:
        with time_limit(LINK_SECONDS):
            return attempt()
    except TimeUp:
        return Assessment("undecided", "it has too many readings to try in time")
    except Undecidable as error:
        return Assessment("undecided", str(error))
    except (InputError, Unread) as error:
        return Assessment("unread", str(error))
    except RecursionError:
        return Assessment("unread", "it is nested too deeply")
    except Exception as error:
        return Assessment("undecided", f"internal error: {error!r}; please report this formula")


class _Assessor:
    def __init__(self, context: Context, link: Link, chain_head: Head | None) -> None:
        self.context, self.link, self.chain_head = context, link, chain_head

    def assess(self) -> Assessment:
        link = self.link
        for side, other in ((link.left, link.right), (link.right, link.left)):
            head = head_of(side, other)
            is_new = (
                head
                and not self.context.is_known(head)
                and (head.key not in self.context.used or head.parameters)
            )
            if link.op in ("eq", "approx") and head and is_new and self._define(head, other):
                return Assessment("definition", f"defines {side!r}")
        earlier = self.context.lookup(repr(link.left))[:1]
        if earlier and earlier[0].line and earlier[0].body is link.right:
            return Assessment("definition", f"repeats the definition on line {earlier[0].line}")
        for name, value in ((link.left, link.right), (link.right, link.left)):
            is_number = not value.free and value.ops.isdisjoint({"apply", "unknown", *BINDERS})
            if is_number and (head := head_of(name)) and not self.context.is_known(head):
                return self._condition()
        looked: list[tuple[Reading, Look]] = []
        try:
            for reading in readings(self.context, link.op, link.pairs(), link.line):
                if reading.unusual and looked and looked[0][0].unknowns - reading.unknowns:
                    continue  # What holds for the product f·x says nothing of a function f.
                looked.append((reading, look(reading.problem)))
                if looked[-1][1] == Look.HOLDS:
                    return self._held(reading)
        except Undecidable:
            if (head := head_of(link.left)) and link.op == "eq" and not self.context.is_known(head):
                return self._condition()
            raise
        first, seen = looked[0]
        unknown = next(
            (each for each, result in looked if result == Look.UNKNOWN and not each.given), None
        )
        if seen == Look.UNKNOWN or (unknown and unknown.view == first.view):
            return Assessment(
                reading=unknown, is_claim=seen == Look.UNKNOWN and self._is_slip(first, None)
            )
        return self._failed([each for each, _ in looked])

    def _define(self, head: Head, body: Expr, doubtful: bool = False) -> bool:
        context = self.context
        resolve = Resolver(context, context.model.setting, {})
        with suppress(*TROUBLE):
            circular = head.key in resolve(body).free or head.key in resolve.consulted
            if circular and not (
                context.in_model(head.key) and head.key not in body.free | resolve.consulted.keys()
            ):
                return False
        if head.key in body.free or "order" in body.ops:
            return False
        parameters = (
            () if head.parameters == ("t",) and "t" not in self._free(body) else head.parameters
        )
        context.define(
            head.key, Meaning(body, parameters, self.link.line, self.link.formula.section, doubtful)
        )
        return True

    def _free(self, side: Expr) -> frozenset[str]:
        with suppress(*TROUBLE):
            return written_out(self.context, View("", self.context.model.setting, {}), side).free
        return side.free

    def _is_slip(self, reading: Reading, mend: Edit | None) -> bool:
        left, right = (
            written_out(self.context, reading.view, side)
            for side in (self.link.left, self.link.right)
        )
        return intent.Failure(self.context, self.link, reading, (left, right), mend).is_slip()

    def _held(self, reading: Reading) -> Assessment:
        own = {key: meaning for key, meaning in reading.consulted.items() if meaning.line}
        if doubt := next((meaning.line for meaning in own.values() if meaning.doubtful), None):
            return Assessment(
                "undecided", f"it holds only if the refuted link on line {doubt} does"
            )
        self.context.confirmed |= {(key, meaning.line) for key, meaning in own.items()}
        if reading.view.key != ("", ()):
            self.context.served.append(reading.view.key)
        head = head_of(self.link.left)
        if (
            reading.given
            and head
            and not self.link.continues
            and self._free(self.link.left) == {head.key}
        ):
            return self._condition()
        if reading.given:
            self._record()
        if reading.given and not self.link.continues and reading.problem.claim.free:
            return Assessment("definition", f"an equation, which appears to hold {reading.how[-1]}")
        return Assessment(
            reading=reading, is_claim=not reading.given and self._is_slip(reading, None)
        )

    def _worked_example(self, tried: list[Reading]) -> Reading | None:
        """The reading in which values just given leave only numbers, if the link computes one."""
        link, meanings = self.link, self.context.lookup(repr(self.link.left))
        computes = (link.continues and link.left.op != "sym") or (meanings and meanings[0].line)
        given = (each for each in tried if each.given and not each.view.case)
        closed = (each for each in given if not intent.symbols_of(each.problem.claim))
        return next(closed, None) if computes and link.op in ("eq", "approx") else None

    def _failed(self, tried: list[Reading]) -> Assessment:
        link, context = self.link, self.context
        if any(name.startswith("⟨") for name in tried[0].unknowns):
            return Assessment("undecided", "it depends on functions that have no formula")
        mend, mended = mends.find(context, link, [each.view for each in tried if not each.given])
        if "i" in tried[0].problem.claim.free and not mend:
            return Assessment("unread", "i may be the imaginary unit; only reals are supported")
        plainest = next((each for each in tried if each.view == mended), tried[0])
        reading = plainest if self._is_slip(plainest, mend) else self._worked_example(tried)
        if reading is None and link.op == "approx":
            return Assessment("undecided", "no order of approximation makes it hold")
        if reading is None:
            return self._condition()
        is_rounded = link.op == "approx" or "decimal" in link.left.ops | link.right.ops
        if is_rounded and self._is_close(reading):
            return Assessment("undecided", "the sides are close, but differ in the digits shown")
        own = [(key, meaning.line) for key, meaning in reading.consulted.items() if meaning.line]
        for key, line in own:
            if (key, line) not in context.confirmed and context.blamed[key, line] >= MAX_BLAME:
                return Assessment(
                    "undecided", f"it fails too; check the definition of {key} on line {line}"
                )
        context.blamed.update(own)
        head = self.chain_head if link.continues else head_of(link.left, link.right)
        if head and context.lookup(head.key) and not context.in_model(head.key):
            self._define(head, link.right, doubtful=True)
        suggestion = f"write {mend.new!r} for {mend.old!r}" if mend else ""
        return Assessment(reading=reading, expects_failure=True, suggestion=suggestion)

    def _is_close(self, reading: Reading) -> bool:
        """Rounded numbers that are carried along need not agree to their last digit."""
        claim = reading.problem.claim
        if intent.symbols_of(claim) or claim.op not in ("eq", "le"):
            return False
        left, right = claim.args if claim.op == "eq" else claim.args[0].args[0].args
        gap = node("add", left, right if claim.op == "le" else node("mul", -1, right))
        share = 20 if self.link.op == "approx" else 200
        return (
            look(
                replace(
                    reading.problem, claim=node("lt", node("abs", gap) * share, node("abs", left))
                )
            )
            == Look.HOLDS
        )

    def _record(self) -> None:
        link = self.link
        if link.op == "eq":
            sides = (
                (link.right, link.left)
                if link.right.op == "sym" and not link.left.free
                else (link.left, link.right)
            )
            self.context.conditions.append(Condition(*sides, link.line))

    def _condition(self) -> Assessment:
        link = self.link
        head = head_of(link.left, link.right) if link.op == "eq" else None
        known = head and self.context.lookup(head.key)
        is_value = not self._free(link.right) and not (
            known and known[0].line and not self._free(link.left)
        )
        may_change = head and (known or not self.context.is_known(head))
        if (
            head
            and may_change
            and not is_value
            and not link.conditional
            and self._define(head, link.right)
        ):
            return Assessment(
                "definition", f"{'gives a new meaning to' if known else 'defines'} {link.left!r}"
            )
        self._record()
        return Assessment("definition", CONDITION)
