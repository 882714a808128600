"""Formulas as written: the expression tree, and its readers and writers."""
