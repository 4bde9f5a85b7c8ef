"""Runs a simulator on an exported file and compares the result with the physical model."""
