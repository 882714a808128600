"""Replicate outbreaks, each on a network of its own, and set them beside the solver."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from concurrent.futures import Executor, ThreadPoolExecutor, as_completed
from contextlib import ExitStack
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from netsym.check.runner import cores
from netsym.epidemic.bands import Bins, Tally, bands, bins_for, tally
from netsym.epidemic.contagion import run_epidemic
from netsym.epidemic.equations import Model
from netsym.epidemic.laws import Array, exact
from netsym.epidemic.memory import require_room
from netsym.epidemic.network import random_network
from netsym.epidemic.solver import Outbreak, final_omega, model_for, solve
from netsym.errors import InputError

MAX_RUNS = 100_000


@dataclass(frozen=True)
class Run:
    final_size: float
    major: bool
    erased_loops: int
    erased_repeats: int


@dataclass(frozen=True)
class Simulation:
    """`curves` average the major outbreaks, on the clock of `theory`; empty if there was none."""

    runs: tuple[Run, ...]
    seed: int
    theory: Outbreak
    curves: Mapping[str, Array] = field(repr=False)

    def as_json(self) -> dict[str, object]:
        sizes = [run.final_size for run in self.runs if run.major]
        return {
            "runs": [asdict(run) for run in self.runs],
            "seed": self.seed,
            "major": len(sizes),
            "minor": len(self.runs) - len(sizes),
            "mean_final_size": float(np.mean(sizes)) if sizes else None,
            "theory": {"R0": self.theory.R0, "final_size": self.theory.final_size},
        }


def _whole(value: object, name: str, least: int, most: float) -> int:
    number = value if isinstance(value, int) and abs(value) < 2**200 else exact(value, name)
    if number % 1 or not least <= number <= most:
        raise InputError(f"{name} must be a whole number from {least} to {most:,.0f}, not {value}")
    return int(number)


def simulate(
    degree: Any,
    beta: float,
    gamma: float,
    size: float,
    *,
    initial: int = 1,
    runs: int = 1,
    seed: int | None = None,
    simple: bool = False,
    executor: Executor | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Simulation:
    """A seed gives the same result with any executor; the default is a thread for each core."""
    model = model_for(degree, beta, gamma)
    size = _whole(size, "the size N", 1, 1e18)
    initial, runs = (
        _whole(initial, "the initial cases", 1, size),
        _whole(runs, "the runs", 1, MAX_RUNS),
    )
    seed = (
        int(np.random.default_rng().integers(2**32))
        if seed is None
        else _whole(seed, "the seed", 0, 2**64)
    )
    workers = int(min(cores(), require_room(model.law, size)))
    theory = _theory(model, size)
    bins = bins_for(theory, size, initial)
    with ExitStack() as stack:
        executor = executor or stack.enter_context(ThreadPoolExecutor(workers))
        futures = []
        for stream in np.random.SeedSequence(seed).spawn(runs):
            futures.append(executor.submit(_replicate, model, size, initial, simple, bins, stream))
            stack.callback(futures[-1].cancel)
        for done, future in enumerate(as_completed(futures), 1):
            future.result()
            if progress:
                progress(done, runs)
        results = [future.result() for future in futures]
    tallies = [each for _, each in results if each is not None]
    curves = bands(tallies, bins, theory) if bins and tallies else {}
    return Simulation(tuple(run for run, _ in results), seed, theory, curves)


def _theory(model: Model, size: int) -> Outbreak:
    """Started early enough for any network; the runs are aligned with it later."""
    start = (
        min(1 / (size * float(model.law.mean)), 1e-3 * final_omega(model)) if model.eta > 0 else 0.5
    )
    return solve(model.law, float(model.beta), float(model.gamma), omega0=start)


def _replicate(
    model: Model,
    size: int,
    initial: int,
    simple: bool,
    bins: Bins | None,
    stream: np.random.SeedSequence,
) -> tuple[Run, Tally | None]:
    rng = np.random.default_rng(stream)
    network = random_network(model.law, size, rng, simple=simple)
    erased = network.erased_loops, network.erased_repeats
    cases = run_epidemic(network, float(model.beta), float(model.gamma), initial, rng)
    del network  # The tally needs the room.
    major = bins is not None and len(cases) >= bins.major
    return Run(len(cases) / size, major, *erased), tally(
        cases, bins, size
    ) if bins and major else None
