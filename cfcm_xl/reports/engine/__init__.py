"""This package fills any template: its fields, rows, charts and sizes. Nothing here knows of corridors."""
