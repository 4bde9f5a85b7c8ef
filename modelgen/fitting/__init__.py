"""Causal fits: Debye terms, RL and RC networks, rational functions."""
