"""While a folder loads, everything that its files create is recorded here."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Each object, with the files on the stack when it was made, innermost first.
Record = dict[object, list[str]]
_record: ContextVar[Record | None] = ContextVar("record", default=None)


@contextmanager
def recording() -> Iterator[Record]:
    record: Record = {}
    token = _record.set(record)
    try:
        yield record
    finally:
        _record.reset(token)


def register(item: object, replacing: object = None) -> None:
    record = _record.get()
    if record is not None:
        record.pop(replacing, None)
        record[item], frame = [], sys._getframe(1)
        while frame.f_back:
            record[item].append(frame.f_code.co_filename)
            frame = frame.f_back
