import pytest

from cfcm_xl.core.yard import flows
from cfcm_xl.udfs import (
    CFCM_BREAK_EVEN,
    CFCM_OPTIMAL_LIMITS,
    CFCM_RANK_CORRIDORS,
    CFCM_REVENUE,
    CFCM_SENSITIVITY,
    CFCM_SIMULATE,
    _define,
)
from tests.corridors import HEADER, PAPER, PAPER_REVENUE, PAPER_TABLE


def test_ranking():
    header, first, second = CFCM_RANK_CORRIDORS([*PAPER_TABLE, ["Dear", 20, 5, 25, 200, 95, 300], [None] * 7])
    assert (header[:2], first[:2], first[-1]) == (["Rank", "Corridor"], [1, "Dear"], "Yes")
    gains = [PAPER_REVENUE / 1895.298610 - 1, PAPER_REVENUE / 2005.293760 - 1]
    assert second == pytest.approx([2, "Paper", 14, 7, PAPER_REVENUE, 0.989344, 0.1307, *gains, "No"], abs=1e-6)
    assert CFCM_RANK_CORRIDORS([HEADER, ["A", 20.5, *PAPER[1:]]]).startswith("#CFCM: table, row 2: Capacity is 20.5")


@pytest.mark.parametrize(
    ("parameter", "position", "value"),
    [
        ("capacity", 0, 25),
        ("Express demand", 1, 9.5),
        ("express_demand", 1, "fixed(9)"),
        ("STANDARD_DEMAND", 2, 0),
        ("express_fare", 3, 150),
        ("standard_fare", 4, 50),
        ("penalty", 5, 230),
        ("lead_time", 6, 3),
    ],
)
def test_sensitivity_is_the_optimum_with_one_input_changed(parameter, position, value):
    changed = [*PAPER, 2]
    changed[position] = value
    *corridor, lead_time = changed
    _, row, again = CFCM_SENSITIVITY(*PAPER, parameter, [value, value])
    assert row == again
    assert row[:3] == [value, *CFCM_OPTIMAL_LIMITS(*changed)[0]]
    expected = CFCM_REVENUE(*corridor, None, None, lead_time), CFCM_REVENUE(*corridor, corridor[0], None, lead_time)
    assert (row[3], row[5]) == pytest.approx(expected)


def test_a_changed_mean_keeps_the_kind_of_spread():
    wide = (20, "negbin(mean=4, sd=4)", *PAPER[2:])
    assert CFCM_SENSITIVITY(*wide, "express_demand", 16)[1][3] == pytest.approx(
        CFCM_REVENUE(20, "negbin(16, 8)", *PAPER[2:])
    )


@pytest.mark.parametrize("text", ["16", " 16\xa0", "16\u200b", "\ufeff16"])
def test_a_mean_stored_as_text_keeps_the_spread_too(text):
    wide = (20, "negbin(mean=4, sd=4)", *PAPER[2:])
    _, row = CFCM_SENSITIVITY(*wide, "express_demand", text)
    assert (row[0], row[3]) == pytest.approx((16, CFCM_REVENUE(20, "negbin(16, 8)", *PAPER[2:])))


def test_sensitivity_errors():
    assert 'parameter is "price". Enter one of: penalty, ' in CFCM_SENSITIVITY(*PAPER, "price", 1)
    assert "values (value 2): capacity is 20.5" in CFCM_SENSITIVITY(*PAPER, "capacity", [20, 20.5])
    assert "limit of 500" in CFCM_SENSITIVITY(*PAPER, "penalty", range(501))


def test_simulation():
    header, revenue, *_ = CFCM_SIMULATE(*PAPER, 14, 7)
    assert header == ["Measure", "Mean", "Sd between runs", "95% low", "95% high"]
    assert revenue[3] < PAPER_REVENUE < revenue[4]
    assert CFCM_SIMULATE(*PAPER, 14, 7, 2, 1000, 10, 1)[1] == revenue != CFCM_SIMULATE(*PAPER, 14, 7, 2, 1000, 10, 0)[1]
    assert "standard_limit is blank" in CFCM_SIMULATE(*PAPER, 14, None)


def test_an_estimate_says_so_under_its_figures(monkeypatch):
    monkeypatch.setattr(flows, "_MAX_WORK", 0)
    flows.cached_flows.cache_clear()
    monkeypatch.setattr(_define, "CACHE", _define._Cache())
    (revenue,), (label,) = CFCM_REVENUE(*PAPER, 14, 7, 4)
    assert revenue == pytest.approx(2080.233689, abs=1)
    assert label.startswith("Estimate: revenue ±")


def test_breaking_even_passes_over_one_header_only():
    assert 'values (value 1) is "high"' in CFCM_BREAK_EVEN(*PAPER, "express_fare", [["New fare"], ["high"], [121]])
