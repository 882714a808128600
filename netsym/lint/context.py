"""What a note has said so far, on top of its model."""

from __future__ import annotations

from collections import Counter, deque
from dataclasses import dataclass, field
from typing import NamedTuple

from netsym.errors import InputError
from netsym.lint.names import INDEX
from netsym.lint.reader import Reader
from netsym.lint.tokens import Tokeniser, Unread
from netsym.proof.notation import NoteModel
from netsym.syntax.expr import Expr, sym, walk
from netsym.syntax.text import parse

MAX_MEANINGS = 4
REACH = 15  # lines for which a condition such as "x = 3" stays in force


@dataclass(frozen=True)
class Meaning:
    """A `body` is in the model's names if `line` is 0, and otherwise in the note's."""

    body: Expr
    parameters: tuple[str, ...] = ()
    line: int = 0
    section: int = 0
    doubtful: bool = False  # it comes from a refuted link


class Head(NamedTuple):
    """A side that could be a name being defined."""

    key: str
    parameters: tuple[str, ...] = ()
    derived_from: str = ""  # for a derivative, the name of which it is one


class Condition(NamedTuple):
    left: Expr
    right: Expr
    line: int


def head_of(side: Expr, other: Expr | None = None) -> Head | None:
    op, args = side.op, side.args
    if op in ("sym", "unknown"):
        return Head(side.data)
    if op == "apply":
        name, primes, style = side.data
        names = tuple(arg.data for arg in args if arg.op == "sym")
        if len(set(names)) < len(args) or "^" in name:
            return Head(repr(side), (), name + "_" * (style == INDEX))
        if style == INDEX:
            varies = other is not None and names[0] in other.free
            return Head(name + "_", names) if varies else Head(f"{name}_{names[0]}", (), name + "_")
        return Head(name + "'" * primes, names, name if primes else "")
    if op in ("dot", "ddot", "prime", "diff") and args[0].op == "sym":
        name = args[0].data
        keys = {"dot": f"{name}_dot", "ddot": f"{name}_dot_dot", "prime": name + "'"}
        return Head(keys.get(op) or f"d{name}/d{args[1]}", (), name)
    return None


@dataclass
class Context:
    model: NoteModel
    meanings: dict[str, list[Meaning]] = field(default_factory=dict)
    used: set[str] = field(default_factory=set)
    functions: set[str] = field(default_factory=set)
    moving: set[str] = field(default_factory=set)  # the note has shown them to depend on time
    signed: set[str] = field(default_factory=set)  # not taken to be positive
    integers: set[str] = field(default_factory=set)
    assumptions: list[Expr] = field(default_factory=list)
    conditions: list[Condition] = field(default_factory=list)
    confirmed: set[tuple[str, int]] = field(default_factory=set)  # definitions that a link bore out
    served: deque[object] = field(
        default_factory=lambda: deque(maxlen=3)
    )  # the latest special views
    blamed: Counter[tuple[str, int]] = field(default_factory=Counter)

    def __post_init__(self) -> None:
        entries = self.model.setting.entries
        for name, entry in entries.items():
            for key in {name + "_" * entry.indexed, self._key(entry.tex, strict=False) or name}:
                if not entry.indexed or key.endswith("_"):
                    self.meanings[key] = [Meaning(sym(name))]
        for tex, formulas in self.model.aliases.items():
            texts = [formulas] if isinstance(formulas, str) else formulas
            self.meanings[tex if tex.endswith("_") else self._key(tex)] = [
                Meaning(parse(text)) for text in texts
            ]

    def _key(self, tex: str, strict: bool = True) -> str:
        try:
            head = head_of(Reader(self).side(Tokeniser().tokens(tex, 0)))
        except Unread:
            head = None
        if head is None and strict:
            raise InputError(f"the model's alias {tex!r} is not a name")
        return head.key if head else ""

    def lookup(self, key: str) -> list[Meaning]:
        """A script font is ignored, unless the note tells the two letters apart."""
        plain = key.replace("cal", "")
        found = self.meanings.get(key) or self.meanings.get(plain if "_" in key else "")
        if not found and "(" in key:
            found = self.meanings.get(key.replace("(", "(cal", 1))
        return found or []

    def in_model(self, key: str) -> bool:
        return any(not meaning.line for meaning in self.lookup(key))

    def is_function(self, name: str) -> bool:
        meanings = self.lookup(name)
        if meanings and not meanings[0].line:
            entry = self.model.setting.entries.get(meanings[0].body.data)
            return bool(entry and entry.parameters)
        return name in self.functions or bool(meanings and meanings[0].parameters)

    def is_number(self, name: str) -> bool:
        return not self.is_function(name) and (name in self.used or bool(self.lookup(name)))

    def is_sequence(self, name: str) -> bool:
        return name + "_" in self.meanings

    def is_known(self, head: Head) -> bool:
        """Whether the side has a value already."""
        whole_call = head.derived_from and head.key.startswith(head.derived_from + "(")
        if whole_call and not self.is_function(head.derived_from):
            return bool(self.lookup(head.key))
        second = head.key.endswith("_dot_dot") and head.derived_from + "_dot"
        return any(self.lookup(key) for key in (head.key, head.derived_from, second) if key)

    def define(self, key: str, meaning: Meaning) -> None:
        """The latest meaning comes first, after the model's; a doubtful one comes second."""
        old = self.lookup(key)
        first = [each for each in old if not each.line] or (old[:1] if meaning.doubtful else [])
        self.meanings[key] = [*first, meaning, *(each for each in old if each not in first)][
            :MAX_MEANINGS
        ]

    def note_functions(self, *sides: Expr) -> None:
        for part in walk(*sides):
            if part.op in ("dot", "ddot") and part.args[0].op == "sym":
                self.moving.add(part.args[0].data)
            elif part.op == "apply" and part.args == (sym("t"),):
                self.moving.add(part.data[0])
            elif (
                part.op == "apply"
                and part.data[2] != INDEX
                and part.args[0].op == "sym"
                and not self.is_number(part.data[0])
            ):
                self.functions.add(part.data[0])

    def recent(self, line: int) -> list[Condition]:
        """The conditions in force, latest first."""
        self.conditions = [each for each in self.conditions[-20:] if line - each.line <= REACH]
        return self.conditions[::-1]
