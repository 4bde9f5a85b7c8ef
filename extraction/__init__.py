"""From measurements to Dk, Df and a causal material. The names here are the public interface."""

from extraction.line_fit import Estimate, LineFit
from extraction.lines import LineExtraction, extract_lines
from extraction.propagation import Propagation

__all__ = ["Estimate", "LineExtraction", "LineFit", "Propagation", "extract_lines"]
