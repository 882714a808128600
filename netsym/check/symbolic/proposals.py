"""SymPy proposes antiderivatives and antidifferences. Nothing from here is believed unchecked."""

from collections.abc import Callable, Iterator
from typing import Any

from netsym.check.clock import TimeUp, time_limit
from netsym.check.symbolic.domain import Domain
from netsym.proof.expand import Expander
from netsym.proof.setting import Setting
from netsym.syntax.expr import ZERO, Expr, node, substitute, sym

SECONDS = 2.5


def _ask(
    domain: Domain, expr: Expr, variable: Expr, method: Callable[[Any, Any], Any]
) -> Iterator[Expr]:
    import sympy

    from netsym.syntax.sympy_bridge import from_sympy, to_sympy

    if not expr.ops.isdisjoint({"apply", "weight", "sum", "integral", "product"}):
        return
    names = {name: f"v{i}" for i, name in enumerate(sorted(expr.free | {variable.data}))}
    symbols = {
        name: sympy.Symbol(
            alias, **{"positive" if domain.holds(node("gt", sym(name), ZERO)) else "real": True}
        )
        for name, alias in names.items()
    }
    try:
        with time_limit(SECONDS):
            proposal = method(to_sympy(expr, symbols), symbols[variable.data])
    except (TimeUp, Exception):  # SymPy fails in many ways, and each only means "no proposal".
        return
    if proposal is None:
        return
    proposal = sympy.piecewise_fold(proposal)
    branches = [pair.expr for pair in proposal.args] if proposal.is_Piecewise else [proposal]
    for branch in branches:
        try:
            core = Expander(Setting().symbols(" ".join(names.values()))).number(from_sympy(branch))
        except ValueError:
            continue
        if core.ops.isdisjoint({"integral", "sum", "oo"}):
            yield substitute(core, {alias: sym(name) for name, alias in names.items()})


def antiderivatives(domain: Domain, integrand: Expr, variable: Expr) -> Iterator[Expr]:
    import sympy
    from sympy.integrals.manualintegrate import manualintegrate

    for method in (manualintegrate, sympy.integrate):
        yield from _ask(domain, integrand, variable, method)


def antidifferences(domain: Domain, term: Expr, variable: Expr) -> Iterator[Expr]:
    from sympy.concrete.gosper import gosper_term

    def method(f: Any, k: Any) -> Any:
        factor = gosper_term(f, k)
        return None if factor is None else (factor * f).cancel()

    yield from _ask(domain, term, variable, method)
