"""Derive and verify mathematics: every step is checked symbolically and numerically."""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Names are imported on first use, so that the command line starts quickly.
_HOMES = {
    "InputError": "errors",
    "Setting": "proof.setting",
    "Postulate": "proof.setting",
    "Derivation": "proof.derivation",
    "Erratum": "proof.derivation",
    "Lemma": "proof.derivation",
    "Antiderivative": "proof.theorems",
    "LHopital": "proof.theorems",
    "Monotone": "proof.theorems",
    "Squeeze": "proof.theorems",
    "Curve": "proof.document",
    "Figure": "proof.document",
    "LeftOut": "proof.document",
    "OpenQuestion": "proof.document",
    "Overview": "proof.document",
    "Plot": "proof.document",
    "Verdict": "proof.verdict",
    "prove": "check.claims",
    "prove_all": "check.claims",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'netsym' has no attribute {name!r}")
    return getattr(import_module(f"netsym.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
