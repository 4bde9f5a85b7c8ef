"""One module for each output format: numbers in, a rendered template out."""
