"""One module for each FDTD solver: it reads an exported file and runs the benches on it."""
