"""Typeset derivations: the TeX appendix, and views for terminals and notebooks."""
