"""SIR epidemics on random networks: the solver, the q(0) diagnosis and the simulator."""

from netsym.lazy import lazy_exports

__all__, __getattr__, __dir__ = lazy_exports(
    __name__,
    {
        "laws": ["degree_law"],
        "solver": ["solve"],
        "puzzle": ["diagnose"],
        "simulation": ["simulate"],
        "network": ["Network", "random_network"],
        "contagion": ["run_epidemic"],
    },
)
