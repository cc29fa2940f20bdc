"""Write each shipped workbook that differs from what its script builds."""

from .build import BUILDERS, built, is_current, path_of

for name in BUILDERS:
    if not is_current(name):
        path_of(name).write_bytes(built(name))
        print(path_of(name))
