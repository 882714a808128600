"""SIR epidemics on random networks."""
