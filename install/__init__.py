"""What a Windows user double-clicks, and the script that packs it with a Python."""
