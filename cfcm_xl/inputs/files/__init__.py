"""Files are turned into grids of cells here. Nothing in this package knows our tables."""
