"""Every public function and class explains its arguments, and has an example that runs."""

import doctest
import inspect
import re

import pytest

import cfcm_xl
from tests.corridors import HEADER, PAPER

NAMES = [name for name in cfcm_xl.__all__ if name != "__version__"]
METHODS = [
    *(f"Demand.{name}" for name in ("poisson", "fixed", "from_mean", "from_weights", "from_counts", "with_no_shows")),
    "MorningPlan.limits",
    "Advice.to_dict",
]
NOT_BUILT_BY_HAND = ("Advice", "Case", "CfcmError", "Demand", "Policy", "MorningPlan", "StopPlan", "WeekPlan")


@pytest.mark.parametrize("name", NAMES + METHODS)
def test_it_is_explained_by_example(name, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("corridors.csv", [HEADER, ["Venlo", *PAPER]])
    owner, _, method = name.partition(".")
    item = getattr(getattr(cfcm_xl, owner), method) if method else getattr(cfcm_xl, owner)
    text = inspect.getdoc(item)
    example = doctest.DocTestParser().get_doctest(text, dict(vars(inspect.getmodule(item))), name, None, 0)
    failed, tried = doctest.DocTestRunner().run(example)
    assert (failed, tried > 0) == (0, True)
    arguments = [] if name in NOT_BUILT_BY_HAND else set(inspect.signature(item).parameters) - {"self"}
    assert [each for each in arguments if not re.search(rf"`{each}`|^ +{each}: ", text, re.MULTILINE)] == []
