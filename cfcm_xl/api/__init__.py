"""The public functions on corridors. Each checks its arguments, asks the core, and shows its one Result as a plan."""
