"""Cells, tables and files become core objects here, by one set of rules for formulas and files."""
