"""Cross-sections: from sizes and a material to impedance and admittance per metre."""
