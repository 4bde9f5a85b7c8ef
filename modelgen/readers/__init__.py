"""Everything that reads what users type or save."""
