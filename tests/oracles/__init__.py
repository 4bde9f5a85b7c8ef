"""Solvers that share no code or formula with the product, for the tests to compare against."""
