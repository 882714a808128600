"""What a derivation is: settings, steps, errata and verdicts, all immutable."""
