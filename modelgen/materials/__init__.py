"""Dielectric laws, conductors, and the material that holds them."""
