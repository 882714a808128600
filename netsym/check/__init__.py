"""The only place that makes a verdict."""
