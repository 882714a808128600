"""Find the formulas, macro definitions and netsym comments of a note, in order."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

MAX_FORMULA_LENGTH = 20_000
ENVIRONMENTS = (
    r"(?:equation|align|aligned|alignat|flalign|gather|multline|eqnarray|displaymath|split)\*?"
)
_OPENERS = rf"""
    (?P<macro>\\(?:(?:re)?newcommand|providecommand|DeclareMathOperator|def)\b)
  | (?P<math>\$\$|\$|\\\[|\\\(|\\begin\s*\{{(?P<environment>{ENVIRONMENTS})\}})"""
_IN_TEX = re.compile(
    rf"""(?P<comment>%[^\n]*)
  | (?P<hidden>\\begin\{{(?:verbatim|lstlisting|minted|comment)\*?\}}
              |\\iffalse\b|\\verb\*?[^a-zA-Z\s])
  | (?P<heading>\\(?:chapter|(?:sub)*section)\b) | {_OPENERS} | \\.""",
    re.VERBOSE,
)
_IN_MARKDOWN = re.compile(
    rf"""(?P<comment><!--) | (?P<hidden>`+) | (?P<heading>^\#{{1,6}}[ \t])
  | {_OPENERS} | \\. | \n""",
    re.VERBOSE | re.MULTILINE,
)
_CLOSERS = {"$$": r"\$\$", r"\[": r"\\\]", r"\(": r"\\\)", "$": r"\$"}


class Formula(NamedTuple):
    text: str
    line: int
    display: bool
    lead: str  # the words of its sentence that come before it
    section: int


class Comment(NamedTuple):
    text: str  # what follows "netsym:"
    line: int


class Macro(NamedTuple):
    text: str  # starts at the defining command, and may run on past its end
    line: int


Piece = Formula | Comment | Macro


def pieces(text: str, is_tex: bool) -> Iterator[Piece]:
    return _Scanner(text, is_tex).scan()


class _Scanner:
    def __init__(self, text: str, is_tex: bool) -> None:
        self.text, self.is_tex = text, is_tex
        self.starts = [0, *(found.end() for found in re.finditer("\n", text))]
        self.blocks = {} if is_tex else self._code_blocks()
        self.section = self.prose_from = 0
        self.lead = ""

    def line(self, position: int) -> int:
        return bisect_right(self.starts, position)

    def _code_blocks(self) -> dict[int, tuple[int, str | None]]:
        """By its start: where each block ends, and its content if it is a `math` fence."""
        from markdown_it import MarkdownIt

        ends = [*self.starts, len(self.text)]
        return {
            ends[token.map[0]]: (
                ends[token.map[1]],
                token.content if token.info.strip() == "math" else None,
            )
            for token in MarkdownIt().disable("inline").parse(self.text)
            if token.type in ("fence", "code_block") and token.map
        }

    def scan(self) -> Iterator[Piece]:
        position, pattern = 0, _IN_TEX if self.is_tex else _IN_MARKDOWN
        while True:
            if position in self.blocks:
                end, math = self.blocks.pop(position)
                if math:
                    yield self._formula(math, self.line(position) + 1, True, position, end)
                position = self.prose_from = end
                continue
            found = pattern.search(self.text, position)
            if not found:
                return
            position = found.end()
            if found["heading"]:
                self.section += 1
            elif found["macro"]:
                position = self._macro_end(position)
                yield Macro(self.text[found.start() : position], self.line(found.start()))
            elif found["hidden"]:
                position = self._hidden_end(found["hidden"], position)
            elif found["comment"]:
                end = position if self.is_tex else self._after("-->", position, len(self.text))
                yield from self._comments(found.start(), end)
                self._remember(found.start())
                position = self.prose_from = end
            elif found["math"] and (closer := self._closer(found)):
                start = found.start() if found["environment"] else position
                body = self.text[start : closer.end() if found["environment"] else closer.start()]
                if self.is_tex:
                    yield from self._comments(start, closer.start())
                    body = re.sub(r"(\\.)|%[^\n]*", r"\1", body)
                display = found["math"] not in ("$", r"\(")
                yield self._formula(body, self.line(start), display, found.start(), closer.end())
                position = closer.end()

    def _after(self, closing: str, position: int, otherwise: int, reach: int | None = None) -> int:
        found = self.text.find(closing, position, reach and position + reach)
        return otherwise if found < 0 else found + len(closing)

    def _hidden_end(self, opening: str, position: int) -> int:
        if opening.startswith(r"\begin"):
            return self._after(opening.replace("begin", "end"), position, len(self.text))
        if opening == r"\iffalse":
            return self._after(r"\fi", position, position, 100_000)
        end = self._after(opening[-1] if self.is_tex else opening, position, position, 1000)
        return position if "\n\n" in self.text[position:end] else end

    def _macro_end(self, position: int) -> int:
        """Past the braces of the body, which is the first group that holds more than the name."""
        name = re.compile(r"\*?\s*(?:\{\s*\\[a-zA-Z]+\s*\}|\\[a-zA-Z]+)").match(self.text, position)
        depth = 0
        for brace in (
            re.compile(r"\\.|[{}]").finditer(self.text, name.end(), name.end() + 2000)
            if name
            else ()
        ):
            depth += (brace[0] == "{") - (brace[0] == "}")
            if not depth and brace[0] == "}":
                return brace.end()
        return position

    def _closer(self, opening: re.Match[str]) -> re.Match[str] | None:
        sign, start = opening["math"], opening.end()
        closing = _CLOSERS.get(sign) or rf"\\end\s*\{{{re.escape(opening['environment'])}\}}"
        # Inline mathematics ends with its paragraph, so that a stray $ does little harm.
        stop = r"|\n[ \t]*\n" if sign in ("$", r"\(") else ""
        skipped = r"\\." + (r"|%[^\n]*" if self.is_tex else "")
        scanner = re.compile(rf"(?P<end>{closing}){stop}|(?P<skipped>{skipped})", re.DOTALL)
        reach = start + (2000 if stop else 10 * MAX_FORMULA_LENGTH)
        found = next(
            (m for m in scanner.finditer(self.text, start, reach) if not m["skipped"]), None
        )
        if not found or not found["end"]:
            return None
        is_price = self.text[start].isdigit() and self.text[found.end() : found.end() + 1].isdigit()
        return None if sign == "$" and is_price and not self.is_tex else found

    def _comments(self, start: int, end: int) -> Iterator[Comment]:
        pattern = (
            r"(?<!\\)%+\s*netsym\s*:([^\n]*)"
            if self.is_tex
            else r"(?s)<!--\s*netsym\s*:(.*?)(?:-->|$)"
        )
        for found in re.compile(pattern).finditer(self.text, start, end):
            yield Comment(found[1].strip(), self.line(found.start()))

    def _remember(self, until: int) -> None:
        words = self.lead + self.text[max(self.prose_from, until - 400) : until]
        sentences = re.split(r"[.?!]\s|\n\s*\n|\n\s*[-*#]", words.rstrip() + " ")
        self.lead = sentences[-1][-300:]

    def _formula(self, body: str, line: int, display: bool, start: int, end: int) -> Formula:
        self._remember(start)
        formula = Formula(body, line, display, self.lead, self.section)
        self.lead, self.prose_from = "" if display else self.lead + "… ", end
        return formula
