"""Jinja2 templates for every generated text."""
