"""Uniform lines: their exact response, and circuit models of it."""
