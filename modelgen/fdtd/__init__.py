"""What FDTD solvers do to a material, and fits that allow for it."""
