"""Look for one small edit after which a link holds."""

import itertools
from contextlib import suppress

from netsym.check.clock import TimeUp, time_limit
from netsym.lint.context import Context, head_of
from netsym.lint.edits import Edit, edits
from netsym.lint.intent import symbols_of
from netsym.lint.links import Link
from netsym.lint.readings import Look, View, look, pose, written_out
from netsym.lint.resolve import TROUBLE

MAX_ATTEMPTS = 600
SECONDS = 4.0


def find(context: Context, link: Link, views: list[View]) -> tuple[Edit | None, View | None]:
    """The edit, and the view under which it mends the link."""
    if link.op not in ("eq", "approx"):
        return None, None
    left, right = (
        symbols_of(written_out(context, views[0], side)) for side in (link.left, link.right)
    )
    if left and right and len((left ^ right) - context.model.names()) > 2:
        return None, None  # One edit cannot make up for so many symbols.
    candidates = [(edit, link.left, edit.whole) for edit in edits(link.right, link.left)]
    candidates += [(edit, edit.whole, link.right) for edit in edits(link.left, link.right)]
    candidates.sort(key=lambda each: each[0].rank)
    attempts = itertools.product(candidates, _promising(context, link, views))
    with suppress(TimeUp), time_limit(SECONDS):
        for (edit, *sides), view in itertools.islice(attempts, MAX_ATTEMPTS):
            with suppress(*TROUBLE):
                if any(
                    look(each.problem) == Look.HOLDS
                    for each in pose(context, view, link.op, *sides)
                ):
                    return edit, view
    return None, None


def _promising(context: Context, link: Link, views: list[View]) -> list[View]:
    """The plainest view or those that know the link's symbols, and those that have just served."""
    special = (link.left.free | link.right.free).difference(views[0].setting.entries)
    fitting = [view for view in views if not special.isdisjoint(view.setting.entries)][:2]
    head = None if link.continues or not link.right.free else head_of(link.left)
    # A formula for one of the model's own names may be meant for any of its cases.
    cases = [view for view in views if head and context.in_model(head.key) and not view.choice]
    recent = [view for view in views if view.key in context.served]
    return list({view.key: view for view in (*(fitting or views[:1]), *recent, *cases)}.values())
