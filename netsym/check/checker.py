"""From a problem to a verdict: the symbolic and the numeric check, and what they add up to."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache

from netsym.check import certify, conditions
from netsym.check.clock import TimeUp, time_limit
from netsym.check.numeric import targets
from netsym.check.numeric.judge import Finding, Status
from netsym.check.numeric.point import Point
from netsym.check.numeric.sampling import PLAIN_VALUES
from netsym.check.numeric.search import Search
from netsym.check.symbolic import models
from netsym.check.symbolic.domain import Domain
from netsym.check.symbolic.notes import Notes
from netsym.check.symbolic.prover import prove
from netsym.errors import InputError
from netsym.proof.problem import ARGUMENT, Problem, Scope
from netsym.proof.verdict import Outcome, Verdict
from netsym.syntax.expr import ONE, RELATIONS, Expr, node, substitute, sym

DEFAULT_SECONDS = 10.0
PLAIN_POINTS, EXAMPLES = 6, 30
SLOW_PLAIN_POINTS, SLOW_EXAMPLES = 3, 4  # where a point costs a quadrature or a limit
THOROUGH_DIGITS = 600
MIN_TESTED_DIGITS = 8
DISAGREEMENT = (
    "internal error: the symbolic and the numeric check disagree; please report this claim"
)

Report = Callable[[Outcome], None]


def check(
    problem: Problem,
    seconds: float = DEFAULT_SECONDS,
    report: Report | None = None,
    explain: bool = True,
) -> Outcome:
    """Decide a problem in this process. `report` hears each provisional outcome on the way.

    Without `explain`, no time is spent on the condition that a refuted claim lacks.
    """
    run = _Check(problem, report or (lambda outcome: None), explain)
    try:
        with time_limit(seconds):
            return run.decide()
    except TimeUp:
        return out_of_time(run.provisional, seconds)
    except (RecursionError, MemoryError, OverflowError):
        return (
            run.provisional
            if run.refutation
            else Outcome(Verdict.UNDECIDED, "the claim is too large to check")
        )


def out_of_time(provisional: Outcome, seconds: float) -> Outcome:
    if provisional.verdict == Verdict.REFUTED:
        return provisional
    evidence = f"; {provisional.reason}" if provisional.verdict == Verdict.TESTED else ""
    return replace(provisional, reason=f"the time limit of {seconds:g} s was reached{evidence}")


class _Refuted(Exception):
    pass


class _Check:
    def __init__(self, problem: Problem, report: Report, explain: bool) -> None:
        self.problem, self.report, self.explain = problem, report, explain
        self.search = Search(problem, certify.is_zero)
        self.provisional = Outcome(Verdict.UNDECIDED, "")
        self.refutation: Finding | None = None
        self.notes, self.lemmas = Notes(), tuple[str, ...]()
        self.proved: bool | None = None
        self.certified: list[Point] = []

    def decide(self) -> Outcome:
        _require_examples(self.problem.scope)
        bases = self._inhabitants()
        if not bases:
            return Outcome(Verdict.UNDECIDED, "no sample met the assumptions")
        try:
            return self._weigh(bases)
        except _Refuted:
            return self._refuted()

    def _weigh(self, bases: list[Point]) -> Outcome:
        search = self.search
        self._visit(bases)
        doubted = search.having(Status.SUSPECT)
        self._certify(doubted)
        self._publish()
        self.proved = self._prove()
        if search.slow and not self.proved:  # One exact answer is cheaper than more estimates.
            self._certify([search.visit(bases[0])])
        self._fail(search.explore(SLOW_EXAMPLES if search.slow else EXAMPLES))
        if not self.proved:
            self._publish()
            self._search_harder(bases)
            self._publish()
            obstacle = self.notes.obstacle
            self.notes = Notes(queries=4000, effort=1_500_000)
            self.proved = prove(self.problem, self.notes, thorough=True)
            self.lemmas = tuple(fact.lemma for fact in self.problem.facts)
            if not self.proved:
                internal = not obstacle or "$" in obstacle or "#" in obstacle or len(obstacle) > 200
                return self._evidence("no proof was found" if internal else obstacle)
        if doubted and len(doubted) >= len(search.having(Status.HOLDS)):
            return Outcome(Verdict.UNDECIDED, DISAGREEMENT)
        points = len(search.having(Status.HOLDS))
        return Outcome(
            Verdict.PROVED,
            f"exact proof, and {self._agreement()}"
            if points
            else "exact proof; no sample could be evaluated",
            points=points,
            digits=search.digits(),
            theorems=tuple(dict.fromkeys(self.notes.theorems)),
            lemmas=self.lemmas,
        )

    def _inhabitants(self) -> list[Point]:
        search = self.search
        if search.slow:  # Closed forms, which a refutation will need, favour small numbers.
            found = sorted(search.plain_points(40), key=_height)[:SLOW_PLAIN_POINTS]
        else:
            found = list(search.plain_points(PLAIN_POINTS))
        if not found:
            if models.is_contradictory(self.problem.scope):
                shown = ", ".join(map(repr, self.problem.scope.assumptions))
                raise InputError(f"the assumptions contradict each other: {shown[:300]}")
            values = models.failing_values(Domain(self.problem.scope, Notes()))
            found = self._completed(values, search.blank_points())
        return found

    def _completed(self, values: Iterable[dict[str, Expr]], bases: list[Point]) -> list[Point]:
        points = (
            replace(base, values={name: each.get(name, old) for name, old in base.values.items()})
            for each in values
            for base in bases
        )
        return [point for point in points if self.search.sampler.contains(point)]

    def _prove(self) -> bool:
        problem = self.problem
        if problem.hypotheses:
            checks = [
                _Check(each, lambda outcome: None, explain=False) for each in problem.hypotheses
            ]
            for hypothesis in checks:
                outcome = hypothesis.decide()
                if outcome.verdict != Verdict.PROVED:
                    self.notes.obstacle = f"a hypothesis of the {problem.theorem} is {outcome}"
                    break
                self.notes.theorems += outcome.theorems
                self.lemmas += outcome.lemmas
            else:
                self.notes.theorems.insert(0, problem.theorem)
                return True
        self.notes.theorems.clear()
        self.lemmas = ()
        # A lemma that the proof does not need must not be able to weaken the verdict.
        if prove(replace(problem, facts=()), self.notes):
            return True
        self.lemmas = tuple(fact.lemma for fact in problem.facts)
        return bool(problem.facts) and prove(problem, self.notes)

    def _search_harder(self, bases: list[Point]) -> None:
        search, claim, sampler = self.search, self.problem.claim, self.search.sampler
        budget = 40 if search.slow else 600
        self._visit(search.plain_points(8 if search.slow else 40))
        self._certify(search.having(Status.SUSPECT, Status.UNKNOWN))
        self._visit(itertools.islice(targets.aimed_points(claim, sampler, bases[:3]), budget))
        self._certify(search.having(Status.SUSPECT))
        self._visit(self._completed(models.doubts(self.problem), bases[:2]))
        self._visit(bases[:2], 70 if "integral" in claim.ops else THOROUGH_DIGITS)
        self._certify(search.having(Status.SUSPECT, Status.UNKNOWN), limit=8)
        self._certify(search.having(Status.HOLDS), limit=2)
        if not search.slow:
            self._visit(itertools.islice(targets.crossings(claim, sampler, bases[:2]), 12))
            self._fail(search.explore(10 * EXAMPLES))
            self._visit(
                targets.descend(claim, sampler, [f.point for f in search.having(Status.HOLDS)][:60])
            )

    def _visit(self, points: Iterable[Point], digits: int = 0) -> None:
        for point in points:
            finding = self.search.visit(point, digits) if digits else self.search.visit(point)
            self._fail(finding if finding.status == Status.FAILS else None)

    def _certify(self, findings: list[Finding], limit: int = 3) -> None:
        for point in [f.point for f in findings if f.point not in self.certified][:limit]:
            self.certified.append(point)
            self._fail(certify.refute_at(self.problem, point))

    def _fail(self, finding: Finding | None) -> None:
        if finding:
            self.refutation = finding
            raise _Refuted

    def _agreement(self) -> str:
        count, digits = len(self.search.having(Status.HOLDS)), self.search.digits()
        how = "" if digits is None else f" to {digits} digits or more"
        return f"{count} sample{'s' * (count != 1)} agreed{how}"

    def _evidence(self, obstacle: str) -> Outcome:
        search, digits = self.search, self.search.digits()
        agreed = search.having(Status.HOLDS)
        if search.having(Status.SUSPECT):
            suspect = search.having(Status.SUSPECT)[0]
            at = ", ".join(
                f"{n} = {v}" for n, v in suspect.point.describe(self.problem.claim).items()
            )
            return Outcome(
                Verdict.UNDECIDED,
                f"estimates suggest that it fails{at and ' at ' + at}, but no rigorous bound does",
            )
        accurate = [finding for finding in agreed if finding.digits >= MIN_TESTED_DIGITS]
        if not accurate or len(accurate) < len(search.having(Status.UNKNOWN)):
            reasons = [finding.reason for finding in search.having(Status.UNKNOWN)]
            return Outcome(Verdict.UNDECIDED, reasons[0] if reasons else obstacle)
        reason = self._agreement() + (f"; {obstacle}" if obstacle else "")
        return Outcome(Verdict.TESTED, reason, points=len(agreed), digits=digits)

    def _publish(self, outcome: Outcome | None = None) -> None:
        self.provisional = outcome or self._evidence("")
        self.report(self.provisional)

    def _simplest(self, finding: Finding) -> Finding:
        """Move one symbol at a time to a plainer value at which the claim fails too."""
        for name in sorted(self.problem.claim.free):
            value = finding.point.values[name]
            for plainer in () if value in PLAIN_VALUES else PLAIN_VALUES:
                point = finding.point.with_value(name, plainer)
                if self.search.sampler.contains(point):
                    found: Finding | None = self.search.visit(point)
                    if found and found.status in (Status.SUSPECT, Status.UNKNOWN):
                        found = certify.refute_at(self.problem, point)
                    if found and found.status == Status.FAILS:
                        finding = found
                        break
        return finding

    def _refuted(self) -> Outcome:
        finding, claim = self.refutation, self.problem.claim
        assert finding is not None
        self._publish(_describe(finding, claim))
        finding = self._simplest(finding) if self.explain else finding
        outcome = _describe(finding, claim)
        self._publish(outcome)
        if self.proved is None and self.explain:
            self.proved = prove(replace(self.problem, facts=()), self.notes)
        if self.proved and not self.lemmas:
            return replace(
                outcome, verdict=Verdict.UNDECIDED, reason=f"{DISAGREEMENT}: {outcome.reason}"
            )
        if (
            self.explain
            and self.problem.advice
            and (condition := conditions.missing_condition(self.problem, self.notes, finding.point))
        ):
            return replace(outcome, holds_if=repr(condition))
        return outcome


def _height(point: Point) -> int:
    ratios = (each.data if each.op == "num" else Fraction(100) for each in point.values.values())
    # Zero is left for later: it makes too many false claims true.
    return sum(abs(ratio.numerator) * ratio.denominator or 5 for ratio in ratios)


def _describe(finding: Finding, claim: Expr) -> Outcome:
    part = finding.part or claim
    left, right = finding.sides if part.op != "bounded" else (None, None)
    if finding.kind != "value":
        side = (
            "left side"
            if left == finding.kind
            else "right side"
            if right == finding.kind
            else "claim"
        )
        reason = f"the {side} is {finding.kind} ({finding.reason})"
    elif part.op == "bounded":
        reason = "the error is larger than the stated order"
    elif part.op in ("eq", "iff"):
        reason = "the values differ"
    else:
        reason = (
            f"the relation {RELATIONS[part.op]} fails"
            if part.op in RELATIONS
            else "the statement is false"
        )
    return Outcome(
        Verdict.REFUTED, reason, finding.point.describe(claim), left, right, finding.kind
    )


@lru_cache(maxsize=64)
def _require_examples(scope: Scope) -> None:
    """An example stands in for its unknown function, so it must be proved to be one."""
    plain = tuple(each for each in scope.assumptions if "apply" not in each.ops)
    for function in scope.functions:
        t = sym("$t")
        smooth = node("le", node("mul", 0, Point(scope).function(function.name, 1)), ONE)
        for each in (*function.properties, smooth):
            claim = substitute(Point(scope).fill(each), {ARGUMENT.data: t})
            if not prove(Problem(claim, replace(scope, assumptions=plain, functions=())), Notes()):
                shown = "being smooth" if each is smooth else repr(each).replace(ARGUMENT.data, "t")
                raise InputError(
                    f"the example for {function.name} could not be shown to satisfy {shown}"
                )
