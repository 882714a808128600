"""What an appendix holds besides proofs. Text may have formulas between backticks."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from netsym.proof.place import Place, caller
from netsym.proof.registry import register


@dataclass(frozen=True, eq=False)
class _Item:
    place: Place = field(default_factory=caller, init=False, repr=False)

    def __post_init__(self) -> None:
        register(self)


@dataclass(frozen=True, eq=False)
class Overview(_Item):
    """A paragraph of the opening page, followed by the last conclusion of each named derivation."""

    title: str
    text: str = ""
    results: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class OpenQuestion(_Item):
    text: str
    source: str = ""


@dataclass(frozen=True, eq=False)
class LeftOut(_Item):
    """Mathematics of a source that no derivation covers."""

    text: str
    reason: str
    source: str = ""


@dataclass(frozen=True)
class Curve:
    """`style` is solid, dashed, dotted or points. Curves may share a `colour` number."""

    label: str
    x: Sequence[float]
    y: Sequence[float]
    style: str = "solid"
    colour: int | None = None
    error: Sequence[float] | None = None  # half the width of a confidence interval


@dataclass(frozen=True)
class Plot:
    curves: Sequence[Curve]
    xlabel: str = ""
    ylabel: str = ""
    title: str = ""
    log: str = ""  # "", "x", "y" or "xy"
    ylim: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class Figure(_Item):
    """`plots` is called only when the appendix is rendered."""

    name: str
    caption: str
    plots: Callable[[], Sequence[Plot]]
