"""The symbolic check: exact arguments over the whole domain."""
