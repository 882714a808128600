"""The names that formulas may use: functions and Greek letters."""

import unicodedata

# Operator: (fewest, most) arguments.
FUNCTIONS: dict[str, tuple[int, int]] = {
    **dict.fromkeys(
        (  # noqa: SIM905
            "exp sqrt cbrt abs sign floor ceiling sin cos tan cot sec csc asin acos atan sinh cosh "
            "tanh coth sech csch asinh acosh atanh gamma factorial erf erfc expm1 log1p Si "
            "LambertW zeta dot ddot det trace"
        ).split(),
        (1, 1),
    ),
    "log": (1, 2),
    "binomial": (2, 2),
    "beta": (2, 2),
    "Mod": (2, 2),
    "Rational": (2, 2),
    "root": (2, 2),
    "min": (2, 20),
    "max": (2, 20),
    "Jacobian": (2, 2),
}

ALIASES = {
    "Abs": "abs", "ln": "log", "Min": "min", "Max": "max", "Gamma": "gamma", "sgn": "sign",
    "ceil": "ceiling", "arcsin": "asin", "arccos": "acos", "arctan": "atan", "arsinh": "asinh",
    "arcosh": "acosh", "artanh": "atanh", "arcsinh": "asinh", "arccosh": "acosh",
    "arctanh": "atanh",
}  # fmt: skip

_LOWER = (  # noqa: SIM905
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega"
).split()
_UPPER = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega".split()  # noqa: SIM905

GREEK = {
    name: unicodedata.lookup(
        f"GREEK {'SMALL' if name.islower() else 'CAPITAL'} LETTER "
        + name.upper().replace("LAMBDA", "LAMDA")
    )
    for name in (*_LOWER, *_UPPER)
}
GREEK_NAMES = {letter: name for name, letter in GREEK.items()}


def spell(name: str) -> str:
    """The ASCII spelling of a name: `φ_S` is `phi_S`, and `R₀` is `R_0`."""
    spelled = ""
    for letter in name:
        if letter in "₀₁₂₃₄₅₆₇₈₉" and "_" not in spelled:
            spelled += "_"
        letter = unicodedata.normalize("NFKC", letter)
        spelled += GREEK_NAMES.get(letter, letter)
    return spelled
