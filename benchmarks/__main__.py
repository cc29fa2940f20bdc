import os
import platform
import tempfile
from pathlib import Path

import click
import numpy
import scipy

from . import against_release, exports, heuristics, product, solver


@click.command()
@click.argument("part", type=click.Choice(["all", "solver", "heuristics", "release", "product"]), default="all")
@click.option(
    "--long", is_flag=True, help="Also run 2,000 corridors, a workbook of a million rows, and long lead times."
)
def main(part, long):
    """Measure speed and memory. Targets are ratios within this one run."""
    versions = f"Python {platform.python_version()}, NumPy {numpy.__version__}, SciPy {scipy.__version__}"
    print(f"{versions}, {os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as folder:
        if part in ("all", "solver"):
            solver.run()
        if part in ("all", "heuristics"):
            heuristics.run()
        if part in ("all", "release"):
            against_release.run(Path(folder), long)
        if part in ("all", "product"):
            product.run(Path(folder), long)
            exports.run(Path(folder), long)


main()
