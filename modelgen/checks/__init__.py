"""Whether a table, a network or a model is physical: causal, passive and reciprocal."""
