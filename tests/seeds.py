"""Seeds for property tests, of which the quick tests try only the first few."""

import pytest


def seeds(count, *, quick):
    """Return so many seeds to parametrize a test with. Those after the first `quick` are marked as slow."""
    return [*range(quick), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(quick, count))]
