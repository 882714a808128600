"""Whether a simulation will fit in memory."""

import os
import re
from contextlib import suppress
from pathlib import Path

from netsym.epidemic.laws import DegreeLaw
from netsym.errors import InputError

MAX_VERTICES = 2**31 - 1
_BYTES_PER_VERTEX, _BYTES_PER_STUB = 80, 8


def available_bytes() -> float:
    """The least of what the system and the container report; unlimited if neither does."""
    limits = [float("inf")]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(OSError):
        limits += [
            1024 * int(n)
            for n in re.findall(r"MemAvailable:\s*(\d+)", Path("/proc/meminfo").read_text())
        ]
    with suppress(OSError, ValueError):
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return min(limits)


def require_room(law: DegreeLaw, size: int) -> float:
    """How many runs fit at once, which is at least one."""
    if size < 1:
        raise InputError("the size N must be at least 1")
    needed, available = (
        size * (_BYTES_PER_VERTEX + _BYTES_PER_STUB * float(law.mean)),
        available_bytes(),
    )
    if needed > available or size > MAX_VERTICES:
        raise InputError(
            f"N = {size:.3g} needs about {needed / 1e9:.3g} GB of memory, and "
            f"{available / 1e9:.3g} GB "
            f"are available; N may be at most {MAX_VERTICES:,} on any machine"
        )
    return available / needed
