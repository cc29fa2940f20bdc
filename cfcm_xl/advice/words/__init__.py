"""The sentences that users read. They word what has been decided or measured, and solve nothing themselves."""
