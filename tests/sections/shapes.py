import modelgen as mg

_COPLANAR = {"cpw": mg.CoplanarWaveguide, "gcpw": mg.GroundedCoplanarWaveguide, "cps": mg.CoplanarStrips}


def section_of(kind, w, t, h, s=None):
    """The product's section for the oracles' sizes, without modal dispersion."""
    if kind == "stripline":
        return mg.Stripline(w, 2 * h + t, t)
    if kind == "microstrip":
        return mg.Microstrip(w, h, t, dispersion=False)
    return _COPLANAR[kind](w, s, h, t, dispersion=False)
