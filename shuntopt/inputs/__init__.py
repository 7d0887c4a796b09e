"""From files to validated input: problem files, tables, overrides, shared models, the catalogue."""
