"""Time limits inside one process. They act between Python instructions, so native code is left to
the runner, which kills the process."""

import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class TimeUp(BaseException):
    """The innermost time limit has passed. Libraries that catch Exception must not stop it."""


class _OuterTimeUp(BaseException):
    def __init__(self, depth: int) -> None:
        self.depth = depth


_deadlines: list[float] = []


def _on_alarm(*_: object) -> None:
    passed = [depth for depth, end in enumerate(_deadlines) if end <= time.monotonic()]
    if passed:
        raise _OuterTimeUp(passed[0])


def _unless_alarm(unraisable: Any) -> None:
    if not isinstance(unraisable.exc_value, _OuterTimeUp):
        sys.__unraisablehook__(unraisable)


def _arm() -> None:
    # The alarm repeats, in case the first exception lands in a destructor and is dropped.
    delay = max(min(_deadlines) - time.monotonic(), 1e-3) if _deadlines else 0
    signal.setitimer(signal.ITIMER_REAL, delay, 0.05)


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    if (
        not hasattr(signal, "setitimer")
        or threading.current_thread() is not threading.main_thread()
    ):
        yield
        return
    depth, handler = len(_deadlines), signal.signal(signal.SIGALRM, _on_alarm)
    hook, sys.unraisablehook = sys.unraisablehook, _unless_alarm
    _deadlines.append(time.monotonic() + seconds)
    _arm()
    try:
        yield
    except _OuterTimeUp as alarm:
        if alarm.depth != depth:
            raise
        raise TimeUp from None
    except SystemError:
        # This is what becomes of an alarm in a callback from C.
        if time.monotonic() < _deadlines[depth]:
            raise
        raise TimeUp from None
    finally:
        del _deadlines[depth:]
        _arm()
        signal.signal(signal.SIGALRM, handler)
        sys.unraisablehook = hook
