"""Tables of numbers: degrees as spreadsheets save them, and CSV output."""

import csv
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from netsym.errors import InputError
from netsym.files import read_text

MAX_DEGREE = 10**6
MAX_DISTINCT_DEGREES = 20_000
MAX_TABLE_BYTES = 50_000_000
_NUMBER = re.compile(
    r"[-+]?(?:[0-9]{1,30}[.,]?[0-9]{0,40}|[.,][0-9]{1,40})(?:[eE][-+]?[0-9]{1,3})?%?"
)
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,'])[0-9]{3}(?:\1[0-9]{3})*")
_DEGREE_NAME = re.compile(r"(?i)(node |vertex )?(degrees?|deg|k|d)\b.*")
_WEIGHT_NAME = re.compile(r"(?i)count|freq|prob|share|weight")
_MISSING = re.compile(r"(?i)nan|inf|na|n/a|#.+")
_LABEL_NAME = re.compile(r"(?i)(|id|index|name|#|(node|vertex|person)([ _]?id)?)")


class _Row(NamedTuple):
    line: int
    cells: list[str]


def read_degree_table(path: Path) -> dict[int, Fraction]:
    """The weight of each degree, from a column of degrees, alone or with counts or shares."""
    header, rows = _split_off_header(_rows(path))
    if not rows:
        raise InputError(f"{path}: the table is empty; it has no row of numbers")
    columns = _columns(path, header, rows)
    counts: dict[tuple[str, ...], list[int]] = {}  # for each distinct row: first line, repeats
    for row in rows:
        cells = tuple(row.cells[i] if i < len(row.cells) else "" for i in columns)
        counts.setdefault(cells, [row.line, 0])[1] += 1
    grouped = _has_grouped_thousands(cells[-1] for cells in counts) and len(columns) == 2
    weights: dict[int, Fraction] = defaultdict(Fraction)
    for cells, (line, repeats) in counts.items():
        degree = _number(cells[0], f"{path}:{line}: the degree")
        if degree.denominator != 1 or degree > MAX_DEGREE:
            raise InputError(
                f"{path}:{line}: the degree {cells[0]} is not a whole number up to {MAX_DEGREE:,}"
            )
        if len(cells) == 2 and (repeats > 1 or int(degree) in weights):
            raise InputError(f"{path}:{line}: the degree {degree} is listed more than once")
        weight = cells[1] if len(cells) == 2 else str(repeats)
        weight = re.sub("[.,']", "", weight) if grouped else weight
        weights[int(degree)] += _number(weight, f"{path}:{line}: the count or probability")
    if len(weights) > MAX_DISTINCT_DEGREES:
        raise InputError(f"{path} has more than {MAX_DISTINCT_DEGREES:,} different degrees")
    total = sum(weights.values())
    is_share = any(abs(float(total) / whole - 1) <= 0.01 for whole in (1, 100))
    if not is_share and any(weight.denominator != 1 for weight in weights.values()):
        raise InputError(
            f"{path}: the second column holds neither whole counts nor probabilities; "
            f"it adds up to {float(total):g}"
        )
    return weights


def _rows(path: Path) -> list[_Row]:
    text = read_text(path, MAX_TABLE_BYTES).replace("−", "-")
    lines = [
        (number, line.strip(" \u00a0\ufeff\x1a"))
        for number, line in enumerate(text.split("\n"), 1)
        if re.search(r"[^\s,;\"\x1a]", line)
        and not re.match(r"\s*(#(?![A-Z/0]+[!?]|N/A)|\"?sep=)", line)
    ]
    # The last rows are data, whereas a title may hold any sign.
    data = re.sub(
        r'"[^"]*"',
        "0",
        "\n".join(line for _, line in lines[-50:] if not re.search("[A-Za-z]{2}", line)),
    )
    delimiter = next(
        (sign for sign in ("\t", ";", "|") if sign in data),
        " " if re.search(r"\d +\d", data) and not re.search(r",[^\n]*\d +\d|, ", data) else ",",
    )
    rows = []
    for number, line in lines:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise InputError(f"{path}:{number}: {error}") from None
        rows.append(
            _Row(number, [re.sub(r"(?<=\d)\s(?=\d{3}\b|%)", "", cell.strip()) for cell in cells])
        )
    return rows


def _split_off_header(rows: list[_Row]) -> tuple[list[str], list[_Row]]:
    """A title may hold a year, but once the degrees are named, a row with a digit is data."""
    header: list[str] = []
    for position, (_, cells) in enumerate(rows):
        first = next((cell for cell in cells if cell), "")
        is_named = any(map(_DEGREE_NAME.fullmatch, header))
        is_title = not is_named and re.match(r"[^\W\d]{3}", first)
        if _MISSING.fullmatch(first) or (re.search(r"\d", "".join(cells)) and not is_title):
            return header, rows[position:]
        header = header if is_named and len(header) >= len(cells) and len(header) > 1 else cells
    return header, []


def _columns(path: Path, header: list[str], rows: list[_Row]) -> list[int]:
    """The position of the degrees, and that of their weights if there are any."""
    filled = {i for row in rows for i, cell in enumerate(row.cells) if re.search(r"\d", cell)}
    used = sorted(filled | {i for i, name in enumerate(header) if _WEIGHT_NAME.match(name)}) or [0]
    names = {i: header[i] for i in used} if used[-1] < len(header) else {}
    degrees = [i for i, name in names.items() if _DEGREE_NAME.fullmatch(name)]
    if len(degrees) == 1:
        others = [i for i in used if i != degrees[0]]
        weights = [i for i in others if _WEIGHT_NAME.match(names[i])]
        labels = [i for i in others if _LABEL_NAME.fullmatch(names[i]) and (names[i] or not i)]
        used = degrees + (weights or [i for i in others if i not in labels])
    if len(used) > 2 or (len(used) == 2 and len(filled) > len(header) > 1):
        raise InputError(
            f"{path}:{rows[0].line}: expected one or two columns, found {len(filled)}; "
            "with decimal commas, separate the columns by semicolons"
        )
    return used


def _has_grouped_thousands(cells: Iterable[str]) -> bool:
    """1,250 beside plain whole numbers is a count, as no probability exceeds 1."""
    marked = [cell for cell in cells if not cell.isdigit()]
    return bool(marked) and all(map(_GROUPED.fullmatch, marked))


def _number(cell: str, what: str) -> Fraction:
    if not _NUMBER.fullmatch(cell):
        raise InputError(f"{what} {f'{cell[:40]!r} is not a number' if cell else 'is missing'}")
    value = Fraction(cell.replace(",", ".").rstrip("%")) / (100 if cell.endswith("%") else 1)
    if value < 0:
        raise InputError(f"{what} {cell} is negative")
    return value


def csv_text(columns: Mapping[str, Iterable[float]]) -> str:
    rows = zip(*columns.values(), strict=True)
    lines = (",".join("" if math.isnan(x) else f"{x:.12g}" for x in row) for row in rows)
    return "\n".join([",".join(columns), *lines, ""])
