"""The solver's speed, and the simulator beside EoN on one core.

python benchmarks/epidemics.py
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time

import EoN
import networkx
import numpy as np

from netsym.epidemic import degree_law, random_network, run_epidemic, solve

LAW, BETA, GAMMA, SIZE, INITIAL = "negbinom:10,0.5", 0.25, 0.2, 100_000, 10


def timed(function, *arguments, **options):
    start = time.perf_counter()
    result = function(*arguments, **options)
    return result, time.perf_counter() - start


def eon_network(seed):
    degrees = degree_law(LAW).sample(np.random.default_rng(seed), SIZE)
    degrees[0] += degrees.sum() % 2
    graph = networkx.Graph(networkx.configuration_model(degrees.tolist(), seed=seed))
    graph.remove_edges_from(list(networkx.selfloop_edges(graph)))
    return graph


def eon(seed):
    graph, building = timed(eon_network, seed)
    (*_, recovered), spreading = timed(
        EoN.fast_SIR, graph, BETA, GAMMA, initial_infecteds=range(INITIAL)
    )
    return building + spreading, spreading, recovered[-1] / SIZE


def ours(seed):
    network, building = timed(random_network, LAW, SIZE, seed)
    cases, spreading = timed(run_epidemic, network, BETA, GAMMA, INITIAL, seed)
    return building + spreading, spreading, len(cases) / SIZE


def command(size, **environment):
    """Seconds and GB of one whole `netsym simulate`."""
    options = (
        f"--degree {LAW} --beta {BETA} --gamma {GAMMA} --size {size} --initial {INITIAL} --seed 1"
    )
    start = time.perf_counter()
    arguments = [sys.executable, "-m", "netsym", "simulate", *options.split()]
    process = subprocess.Popen(arguments, stdout=subprocess.DEVNULL, env=os.environ | environment)
    _, process.returncode, usage = os.wait4(process.pid, 0)
    if process.returncode:
        raise SystemExit("netsym simulate failed")
    return time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e9


def main():
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    solves = [timed(solve, LAW, BETA, GAMMA, size)[1] for size in np.geomspace(1e3, 1e15, 21)]
    print(f"solve: first {1e3 * solves[0]:.0f} ms, then {1e3 * statistics.median(solves):.1f} ms")
    with tempfile.TemporaryDirectory() as cache:
        cold, warm = (command(1000, NUMBA_CACHE_DIR=cache)[0] for _ in range(2))
    print(f"compilation, once: {cold - warm:.1f} s")
    ours(0)
    for size in (10**6, 10**7):
        print("N = {:.0e}: {:.1f} s, {:.2f} GB".format(size, *command(size)), flush=True)
    mine, theirs = (
        np.median([run(seed) for seed in range(count)], axis=0)
        for run, count in ((ours, 15), (eon, 3))
    )
    for name, (whole, spreading, final) in (("netsym", mine), ("EoN", theirs)):
        print(
            f"{name}: {whole:.4f} s end to end, {spreading:.4f} s for the epidemic, final size "
            f"{final:.3f}"
        )
    print(
        f"EoN / netsym: {theirs[0] / mine[0]:.0f} end to end, {theirs[1] / mine[1]:.0f} for the "
        f"epidemic"
    )


if __name__ == "__main__":
    main()
