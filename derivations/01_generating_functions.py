"""Generating functions

These results hold for every degree law with finite moments. Sums are evaluated as sums.
"""

from _common import jr

from netsym import Derivation, Erratum, Postulate
from netsym.epidemic.model import degrees, independence

size_bias = Postulate(
    "size bias",
    "An edge leads to a vertex with probability proportional to its degree. So does the next "
    "infection, among the susceptible vertices.",
)

neighbours = (
    degrees.define("q[k] = p[k + 1]*(k + 1)/delta", "law of the excess degree", by=size_bias)
    .define("G_S(x) = G(x*phi)/S", "generating function of a susceptible vertex's degree")
    .define("G_I(x) = x*G_S'(x)/G_S'(1)", "the same for a newly infected vertex", by=size_bias)
    .define("K = G_I'(1)", "mean degree of a newly infected vertex", tex=r"\mathbb{E}[K_I^*]")
    .assume("0 < x <= 1")
    .named("Neighbours and new cases")
)

mean_degree = (
    Derivation("mean-degree", "Mean degree", given=degrees, source=jr(1))
    .calc("Sum(p[d]*d, (d, 0, oo))")
    .eq("Subs(Derivative(G(x), x), x, 1)", by="differentiate term by term")
    .eq("delta")
)

excess_degree = (
    Derivation("excess-degree", "Excess degree", given=neighbours, source=jr(1))
    .calc("Sum(q[d - 1]*x^(d - 1), (d, 1, oo))")
    .eq("Sum(p[d]*d*x^(d - 1), (d, 1, oo))/Sum(p[k]*k, (k, 0, oo))", by=mean_degree)
    .eq("G'(x)/delta")
)

susceptible_degree = (
    Derivation(
        "susceptible-degree", "Susceptible vertices", given=neighbours, source=(jr(1), jr(3))
    )
    .calc("Sum(p[d]*phi^d, (d, 0, oo))")
    .eq("S", by=("average over the degrees", independence))
    .calc("Sum(p[k]*phi^k*x^k, (k, 0, oo))/S")
    .eq("G_S(x)", by="condition on being susceptible")
)

new_case_degree = (
    Derivation(
        "new-case-degree", "Degree of a newly infected vertex", given=neighbours, source=jr(3)
    )
    .calc("Sum(k*p[k]*phi^k*x^k, (k, 0, oo))/Sum(k*p[k]*phi^k, (k, 0, oo))")
    .eq("x*G'(x*phi)/G'(phi)", by="weight each degree by `k`")
    .eq("G_I(x)", by=susceptible_degree)
    .calc("K")
    .eq("phi*G''(phi)/G'(phi) + 1", by="product rule at `x = 1`")
)

Erratum(
    "erratum-new-case-degree",
    "The mean degree of a new case lacks its 1",
    written="K = phi*G''(phi)/G'(phi)",
    corrected="K = phi*G''(phi)/G'(phi) + 1",
    given=neighbours,
    source=jr(3, revision=2),
)
