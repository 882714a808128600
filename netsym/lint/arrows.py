"""⇔ and ⇒ between two chains. Each chain stands for those of its links that are conditions."""

from collections.abc import Sequence
from contextlib import suppress

from netsym.lint.assess import Assessment
from netsym.lint.context import Context
from netsym.lint.intent import symbols_of
from netsym.lint.links import Link
from netsym.lint.readings import Look, View, look, pose, written_out
from netsym.lint.resolve import TROUBLE
from netsym.syntax.expr import Expr, all_of, node


def assess_arrow(
    context: Context, op: str, before: Sequence[Link], after: Sequence[Link], complete: bool
) -> Assessment:
    """Without `complete`, more solutions may be listed after the conclusion."""
    if any(
        link.op == "approx" or "order" in link.left.ops | link.right.ops
        for link in (*before, *after)
    ):
        return Assessment("undecided", "an approximation is neither true nor false as a condition")
    model = context.model
    views = [
        View(case, setting, {}) for case, setting in {"": model.setting, **model.cases}.items()
    ]
    split = [
        (view, _conditions(context, view, before), _conditions(context, view, after))
        for view in views
    ]
    view, premises, conclusions = min(split, key=lambda each: bool(each[1] or each[2]))
    if bool(premises) != bool(conclusions):
        return Assessment(
            "definition", "it leads from one statement to the next; each is checked itself"
        )
    left, right = _statement(premises or before), _statement(conclusions or after)
    # A solution that is not positive would make the claim hold for want of any case.
    signed = {
        link.left.data
        for link in conclusions
        if link.left.op == "sym"
        and not link.right.free
        and (link.right.op == "neg" or repr(link.right) == "0")
    } - context.signed
    context.signed |= signed
    try:
        first, second = (symbols_of(written_out(context, view, side)) for side in (left, right))
        if premises and not second <= first:
            return Assessment("definition", f"it brings in {', '.join(sorted(second - first))}")
        reading = next(pose(context, view, op, left, right))
    finally:
        context.signed -= signed
    return Assessment(
        reading=reading,
        is_claim=complete and first == second and len(premises) == len(conclusions) == 1,
    )


def _statement(links: Sequence[Link]) -> Expr:
    return all_of(node(link.op, link.left, link.right) for link in links)


def _conditions(context: Context, view: View, links: Sequence[Link]) -> list[Link]:
    def is_identity(link: Link) -> bool:
        with suppress(*TROUBLE):
            return (
                link.op == "eq"
                and look(next(pose(context, view, "eq", link.left, link.right)).problem)
                == Look.HOLDS
            )
        return False

    return [link for link in links if not is_identity(link)]
