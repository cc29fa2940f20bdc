from decimal import Decimal

import numpy as np
import pytest

from cfcm_xl import Demand, __version__, optimal_limits
from cfcm_xl.udfs import (
    CFCM_COMPARE_POLICIES,
    CFCM_DEMAND,
    CFCM_METRICS,
    CFCM_OPTIMAL_LIMITS,
    CFCM_REVENUE,
    CFCM_REVENUE_GRID,
    CFCM_VERSION,
    CFCM_WEIGHTED_PENALTY,
    _define,
    _limits,
)
from tests.corridors import PAPER, PAPER_REVENUE, corridor

NAMES = ["capacity", "express_demand", "standard_demand", "express_fare", "standard_fare", "penalty"]
PAPER_ARGUMENTS = dict(zip(NAMES, PAPER, strict=True))
SPILL = -2146826243


def revenue(**changes):
    return CFCM_REVENUE(**PAPER_ARGUMENTS | changes)


def test_paper_example():
    assert CFCM_OPTIMAL_LIMITS(*PAPER) == [[14, 7]]
    assert CFCM_OPTIMAL_LIMITS(*PAPER, None, 0.05) == [[15, 6]]
    assert CFCM_REVENUE(*PAPER) == pytest.approx(PAPER_REVENUE)
    assert CFCM_REVENUE(*PAPER, 20) == pytest.approx(2005.293760)
    assert CFCM_REVENUE(*PAPER, "", 40) == pytest.approx(1907.859668)
    assert CFCM_REVENUE(*PAPER, 25, 7) == pytest.approx(1952.897559)
    assert CFCM_REVENUE(*PAPER, 0, 0) == 0
    assert CFCM_VERSION() == __version__


def test_metrics():
    rows = CFCM_METRICS(*PAPER)
    assert len(rows) == 9
    assert [label for label, _ in rows[:5]] == ["Express limit", "Standard limit", "Revenue", "Utilisation", "Excess"]
    assert [value for _, value in rows[:5]] == pytest.approx([14, 7, PAPER_REVENUE, 0.989344, 0.1307], abs=1e-6)


def test_policies():
    header, *rows = CFCM_COMPARE_POLICIES(*PAPER)
    assert header == ["Policy", "Express limit", "Standard limit", "Revenue", "Utilisation", "Excess", "vs CFCM"]
    assert len(rows) == 6
    assert rows[1] == pytest.approx(["Littlewood", 20, 6, 2005.29376, 0.984623, 1.091327, -0.028082], abs=1e-6)
    assert {row[-1] for row in CFCM_COMPARE_POLICIES(20, 0, 0, 110, 95, 175)[1:]} == {0}


def test_grid_has_a_row_for_each_express_limit():
    grid = CFCM_REVENUE_GRID(*PAPER, [["Express"], [14], [20], [25], [None]], [6, 7])
    assert np.shape(grid) == (3, 2)
    assert (grid[0][1], grid[1][0], grid[2][1]) == pytest.approx((PAPER_REVENUE, 2005.293760, 1952.897559))
    assert "limit of 25,000" in CFCM_REVENUE_GRID(*PAPER, range(200), range(200))


@pytest.mark.parametrize(
    ("written", "demand"),
    [
        ("15", Demand.poisson(15)),
        ([[Decimal("14.5")]], Demand.poisson(14.5)),
        (" Poisson( 15 ) ", Demand.poisson(15)),
        ("negbin(sd=8, mean=15)", Demand.from_mean(15, 8)),
        ("negbin(15; 8)", Demand.from_mean(15, 8)),
        (CFCM_DEMAND(15, 8), Demand.from_mean(15, 8)),
        (CFCM_DEMAND(15.125, 2), Demand.from_mean(15.125, 2)),
        (CFCM_DEMAND(15, 0), Demand.fixed(15)),
        ([12, 18], Demand.from_counts([12, 18])),
        (np.array([12, 18, 18]), Demand.from_counts([12, 18, 18])),
        ([["Express"], [12.0], ["18"], [18.0], [None], [""]], Demand.from_counts([12, 18, 18])),
        ([["Count", "Weight"], [12, "25%"], [18, 0.75], [None, None]], Demand.from_weights({12: 1, 18: 3})),
        ([["Count", "Weight"], [12, 1]], Demand.fixed(12)),
        ([[12, 1], [18, 1], [18, 2]], Demand.from_weights({12: 1, 18: 3})),
        (str(Demand.from_weights({12: 1.125, 18: 3})), Demand.from_weights({12: 1.125, 18: 3})),
    ],
)
def test_every_demand_form(written, demand):
    assert revenue(express_demand=written) == pytest.approx(optimal_limits(corridor(express=demand)).revenue)


def test_demand_text():
    assert (CFCM_DEMAND(15), CFCM_DEMAND(15, 8)) == ("poisson(mean=15)", "negbin(mean=15, sd=8)")


@pytest.mark.parametrize("shares", [[0.5, 0.3, 0.2], ["50%", "30%", "20%"], [50, 30, 20], [5, 3, 2]])
def test_every_penalty_form(shares):
    assert CFCM_WEIGHTED_PENALTY(shares, [["Cost"], [150], [180], ["€ 230"]]) == pytest.approx(175)
    table = [["Share", "Cost"], *zip(shares, [150, 180, 230], strict=True), [None, None]]
    assert revenue(penalty=table) == pytest.approx(PAPER_REVENUE)


@pytest.mark.parametrize("name", [*NAMES, "express_limit", "standard_limit", "lead_time"])
@pytest.mark.parametrize("bad", ["#N/A", "#DIV/0!", SPILL, float("nan"), True, -1, "many", "#CFCM: mean is blank"])
def test_a_bad_cell_is_refused_by_name_and_never_becomes_a_default(name, bad):
    assert revenue(**{name: [[bad]]}).startswith(f"#CFCM: {name} is ")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"capacity": 20.5}, "capacity is 20.5. Enter a whole number from 1 to 1,000."),
        ({"capacity": None}, "capacity is blank"),
        ({"capacity": [20, 21]}, "capacity is a range of 1 by 2 cells"),
        ({"capacity": 10**400}, "capacity is an enormous number"),
        ({"express_fare": "1.250"}, "could be 1.25 or 1250"),
        ({"express_demand": [[3], ["#N/A"], [4]]}, "express_demand (row 2, column 1) is #N/A"),
        ({"express_demand": [[3], [None], [4]]}, "express_demand (value 2) is blank"),
        ({"express_demand": [["1O"], [3], [4]]}, '(value 1) is "1O"'),
        ({"express_demand": [3.5, 4]}, "express_demand: daily count is 3.5"),
        ({"express_demand": "negbin(15, 2)"}, "Write binomial(mean=15, sd=2)"),
        ({"express_demand": "poisson(14,5)"}, "with a point for decimals"),
        ({"express_demand": 10_001}, "limit of 10,000"),
        ({"penalty": [[0.5, 150], [0.3, 180]]}, "add up to 80%"),
        ({"penalty": [["Cost", "Share"], [150, 1]]}, "shares first"),
        ({"penalty": [[150, 0.5], [180, 0.5]]}, "shares first"),
        ({"express_demand": [["Mean", "sd"], [15, 8]]}, "not count and weight"),
        ({"express_demand": [["Express", "Standard"], [15, 8], [3, 4]]}, "not count and weight"),
        ({"express_demand": "60%"}, "not a percentage"),
        ({"lead_time": 0}, "lead_time is 0"),
    ],
)
def test_messages(changes, message):
    assert message in revenue(**changes)


def test_the_cache_is_hit_is_bounded_and_cannot_be_spoilt(monkeypatch):
    calls = []
    monkeypatch.setattr(_limits, "optimal_limits", lambda *a, **k: calls.append(a) or optimal_limits(*a, **k))
    monkeypatch.setattr(_define, "CACHE", _define._Cache())
    monkeypatch.setattr(_define, "_CACHED_CELLS", 60)
    CFCM_OPTIMAL_LIMITS(*PAPER)[0][0] = "spoilt"
    assert CFCM_OPTIMAL_LIMITS(*PAPER) == [[14, 7]]
    assert len(calls) == 1
    assert CFCM_OPTIMAL_LIMITS(1, *PAPER[1:]) != CFCM_OPTIMAL_LIMITS(True, *PAPER[1:])
    for capacity in range(2, 12):
        CFCM_OPTIMAL_LIMITS(capacity, *PAPER[1:])
    assert len(_define.CACHE.results) == 5


@pytest.mark.slow
@pytest.mark.parametrize(
    ("capacity", "lead_time", "released"),
    [
        (200, 14, [198, 66, 20786.357562, 0, 1222, 14250.0, 52, 2800, 19520.453437]),
        (500, 5, [374, 210, 51191.744987, 0, 2471, 35624.690255, 135, 2500, 47689.929965]),
    ],
)
def test_large_yards_give_what_release_1_0_found_by_folding(capacity, lead_time, released):
    demand = f"negbin(mean={0.75 * capacity}, sd={0.375 * capacity})"
    rows = CFCM_COMPARE_POLICIES(capacity, demand, demand, 110, 95, 175, lead_time)
    assert [cell for at in (1, 4, 6) for cell in rows[at][1:4]] == pytest.approx(released, abs=1e-6)
