"""Parse one side of a relation with the grammar in formula.lark."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import lark

from netsym.lint.chains import RELATION_SIGNS, partners
from netsym.lint.tokens import Tokens, Unread, argument, spelled
from netsym.syntax.names import ALIASES, GREEK

MAX_NESTING = 40
FUNCTIONS = frozenset(
    "exp log ln lg sin cos tan cot sec csc sinh cosh tanh coth sech arcsin arccos arctan arsinh "  # noqa: SIM905
    "arcosh artanh erf erfc sgn max min det".split()
)
_SIMPLE = {
    "+": "SIGN", "-": "SIGN", r"\times": "TIMES", "*": "TIMES", "/": "SLASH", "'": "PRIME",
    "!": "BANG", ",": "_COMMA", "{": "_BEGIN", "}": "_END", "(": "OPEN", "[": "OPEN", r"\{": "OPEN",
    r"\lfloor": "FENCE", r"\lceil": "FENCE", r"\rfloor": "_FENCE_END", r"\rceil": "_FENCE_END",
    r"\sum": "OPERATOR", r"\prod": "OPERATOR", r"\int": "OPERATOR", r"\lim": "OPERATOR",
}  # fmt: skip
_CLOSING = {"(": ")", "[": "]", r"\{": r"\}"}
_LETTERS = {*GREEK, "infty", "partial", "ell", "hbar"}
_FONTS = {
    r"\mathcal": "cal",
    r"\mathscr": "cal",
    r"\mathbb": "bb",
    r"\mathrm": "",
    r"\mathit": "",
    r"\mathsf": "",
}
_ACCENTS = (r"\dot", r"\ddot", r"\hat", r"\bar", r"\tilde")
_STATISTICS = ("bbE", "bbP", "Pr", "Var", "Cov")
_IN_EVENTS = ("|", r"\mid", r"\cap", r"\cup", r"\in", *RELATION_SIGNS)
_NUMBER = re.compile(r"\d{1,3}(?:(?:,|\{,\})\d{3})+(?!\d)|\d+(?:\.\d+)?|\.\d+", re.ASCII)
_ENDS_OPERAND = ("NUMBER", "NAME", "_CLOSE", "_END", "_FENCE_END", "SUB", "SUP", "PRIME", "BANG")


def _lexeme(kind: str, value: Any = "") -> lark.Token:
    made = lark.Token(kind, "")
    made.value = value
    return made


class _GivenLexemes(lark.lexer.Lexer):
    def __init__(self, _: object) -> None:
        pass

    def lex(self, lexemes: Any) -> Iterator[lark.Token]:  # type: ignore[override]
        return iter(lexemes)


@cache
def _parser() -> lark.Lark:
    grammar = Path(__file__).with_name("formula.lark").read_text()
    return lark.Lark(grammar, start="sum", parser="lalr", lexer=_GivenLexemes)


def parse(tokens: Tokens) -> Any:
    if not tokens:
        raise Unread("a side is empty")
    try:
        return _parser().parse(_Lexer(tokens, 0).lexemes())
    except lark.UnexpectedInput:
        raise Unread(f"cannot parse {spelled(tokens)[:60]}") from None


class _Lexer:
    """Scripts, cells and events stay as raw tokens, since they need not be arithmetic."""

    def __init__(self, tokens: Tokens, depth: int) -> None:
        self.tokens, self.depth, self.position = tokens, depth, 0
        self.ends = partners(tokens)
        self.found: list[lark.Token] = []
        self.open: list[str] = []

    def lexemes(self) -> list[lark.Token]:
        while self.position < len(self.tokens):
            if self.depth + len(self.open) > MAX_NESTING:
                raise Unread(f"it is nested more than {MAX_NESTING} deep")
            self._next()
        if self.open:
            raise Unread("a bracket is never closed")
        return self.found

    def _emit(self, kind: str, value: Any = "") -> None:
        self.found.append(_lexeme(kind, value))

    def _ahead(self, count: int = 1) -> str:
        return "".join(token.text for token in self.tokens[self.position : self.position + count])

    def _argument(self) -> Tokens:
        """As in TeX, `x_\\text{a}` and `\\dot\\mathcal{R}` take the command with its argument."""
        start = self.position
        inside, self.position = argument(self.tokens, start)
        if self.tokens[start].text in (*_FONTS, *_ACCENTS):
            _, self.position = argument(self.tokens, self.position)
            return self.tokens[start : self.position]
        return inside

    def _group(self, inside: Tokens) -> None:
        self.found += [
            _lexeme("_BEGIN"),
            *_Lexer(inside, self.depth + len(self.open) + 1).lexemes(),
            _lexeme("_END"),
        ]

    def _next(self) -> None:
        if self._number() or self._bare_function():
            return
        text, start = self._ahead(), self.position
        self.position += 1
        if text == "{" and self._ahead() == "}":
            self.position += 1
        elif text in ("_", "^"):
            self._emit("SUB" if text == "_" else "SUP", self._argument())
        elif text in (")", "]", r"\}", "}"):
            if not self.open or self.open.pop() != text:
                raise Unread(f"the bracket {text} has no partner")
            self._emit(_SIMPLE.get(text, "_CLOSE"))
        elif text in _SIMPLE:
            self.open += [_CLOSING.get(text, "}")] if text in (*_CLOSING, "{") else []
            self._emit(_SIMPLE[text], text)
        elif text == "|":
            self._bar()
        elif (
            text.startswith(r"\begin{")
            and start in self.ends
            and re.search("[bp]matrix|vmatrix|cases", text)
        ):
            self.position = self.ends[start] + 1
            self._emit(
                "CASES" if "cases" in text else "MATRIX", self.tokens[start : self.position - 1]
            )
        else:
            self._command(text)

    def _number(self) -> bool:
        found = _NUMBER.match(self._ahead(80)) if self._ahead() in "0123456789." else None
        if found:
            self.position += len(found[0])
            self._emit("NUMBER", re.sub("[,{}]", "", found[0]))
        return bool(found)

    def _bare_function(self) -> bool:
        """`log(x)` without its backslash."""
        found = re.match(r"([a-z]{2,6})\(", self._ahead(7))
        if found and found[1] in FUNCTIONS:
            self.position += len(found[1])
            self._word(found[1])
            return True
        return False

    def _bar(self) -> None:
        if self.open[-1:] == ["|"] and self.found[-1].type in _ENDS_OPERAND:
            self.open.pop()
            self._emit("_FENCE_END")
        elif self._ahead() in ("_", "^"):
            self._emit("BAR")
        else:
            self.open.append("|")
            self._emit("FENCE", "|")

    def _command(self, text: str) -> None:
        if text in (r"\frac", r"\binom"):
            self._emit("_" + text[1:].upper())
            self._group(self._argument())
            self._group(self._argument())
        elif text == r"\sqrt":
            self._emit("_SQRT")
            if self._ahead() == "[":
                degree, self.position = argument(self.tokens, self.position, "[]")
                self._group(degree)
            else:
                self.found += [_lexeme("_BEGIN"), _lexeme("NUMBER", "2"), _lexeme("_END")]
            self._group(self._argument())
        elif text in _ACCENTS:
            self._emit("ACCENT", text[1:])
            self._group(self._argument())
        elif text in _FONTS or text.startswith(r"\text{"):
            word = spelled(self._argument()) if text in _FONTS else text[6:-1]
            self._word(_FONTS.get(text, "") + re.sub(r"[\\\s]", "", word))
        elif (
            (text.isascii() and text.isalpha())
            or text[1:] in _LETTERS
            or text[1:] in FUNCTIONS
            or text == r"\Pr"
        ):
            self._word(text.lstrip("\\"))
        elif text in (r"\mathbf", r"\boldsymbol", r"\bm", r"\vec", r"\nabla"):
            raise Unread("vectors are not supported")
        else:
            raise Unread(f"{text} is not supported")

    def _word(self, word: str) -> None:
        inside = self.tokens[self.position : self.ends.get(self.position, 0)]
        is_event = word == "P" and any(token.text in _IN_EVENTS for token in inside)
        if word in _STATISTICS or is_event or (word == "E" and self._ahead() == "["):
            start = self.position
            if self._ahead() == "_":
                _, self.position = argument(self.tokens, self.position + 1)
            if self._ahead() in _CLOSING and self.position in self.ends:
                inside, self.position = (
                    self.tokens[self.position + 1 : self.ends[self.position]],
                    self.ends[self.position] + 1,
                )
                return self._emit(
                    "EXPECTATION", (word.removeprefix("bb").replace("Pr", "P"), inside)
                )
            self.position = start
        if not word.isalnum():
            raise Unread(f"{word!r} is no name")
        self._emit(
            *(
                ("FUNCTION", word if word == "ln" else ALIASES.get(word, word))
                if word in FUNCTIONS
                else ("NAME", word)
            )
        )
