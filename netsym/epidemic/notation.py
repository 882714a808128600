"""The model behind `netsym lint --model msv`. A user's own model file has the same form."""

from netsym.epidemic.model import cases, with_geometric, with_negative_binomial, with_poisson
from netsym.proof.notation import NoteModel

general = (
    cases.distribution("G", "degree_law", tex="G_p")
    .define("excess_law[k] = degree_law[k + 1]*(k + 1)/delta")
    .integers("d k")
    .assume("d >= 1", "k >= 1", "0 < x <= 1", "R >= 0")
)
homogeneous = (
    general.symbols("S I")
    .assume("0 < S < 1", "0 < I < 1")
    .evolve("S", "-beta*S*I")
    .evolve("I", "beta*S*I - gamma*I")
    .define("R_c_star = beta/gamma*S")
)
negative_binomial = with_negative_binomial(general)
at_fixed_s = (
    negative_binomial.symbols("S")
    .define("phi = 1 + (1 - S^(-kappa))/(kappa*delta)")
    .evolve("S", "-beta*delta*phi_S*phi_I")
    .assume("0 < S <= 1")
)

_STATIONARY = "beta/gamma*(G''(phi)/delta*(1 - phi_I/phi_S) - 1)"

model = NoteModel(
    general,
    aliases={
        r"\theta": "phi",
        r"\Psi": "G",
        r"\psi": "1 - phi",
        r"\epsilon": "phi - 1",
        r"\omega": ("1 - phi", "m + 1"),
        r"\rho": ("rho", "beta/gamma"),
        r"\sigma_\phi": "phi*G'(phi)",
        r"\sigma_0": "delta",
        "p_": "degree_law",
        "q_": "excess_law",
        r"G_p^{-1}(S)": "phi",
        r"\mathcal{R}_{c,0}": "R_0",
        r"\mathcal{R}_0^*": "R_0",
        r"\mathcal{R}_{0,i}": "R_i0",
        r"\mathcal{R}_c": ("R_c", "rho*R_0", "R_c_star"),
        r"\mathcal{R}_\text{eff}": ("rho*R_0", "R_c_star", "R_i"),
        r"\mathcal{R}_\text{eff}^*": "R_c_star",
        r"\max(\mathcal{R}_i)": (_STATIONARY, "R_i0"),
        r"\mathbb{E}[K_I^*]": "phi*G''(phi)/G'(phi) + 1",
    },
    cases={
        "negative binomial degrees": negative_binomial,
        "negative binomial degrees, at fixed S": at_fixed_s,
        "Poisson degrees": with_poisson(general),
        "geometric degrees": with_geometric(general),
        "the homogeneous SIR model": homogeneous,
    },
    expand_at=("phi", 1),
)
