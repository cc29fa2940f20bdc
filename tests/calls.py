"""A call of every formula, with ranges, blanks and omitted arguments, for the tests that go through a host."""

from tests.corridors import PAPER, PAPER_TABLE, WEEK_TABLE

COUNTS = [["Express"], [12], [18], [15], [None]]
COSTS = [["Share", "Cost"], [0.5, 150], [0.3, 180], [0.2, 230]]
GROUP = [[*PAPER_TABLE[0], "Rerouting cost"], ["A", 3, 2, 3, 110, 95, 175, 40], ["B", 3, 1, 1, 110, 95, 175, None]]
PRODUCTS = [["Product", "Fare", "Demand", "Lead time"], ["A", 110, 2, 1], ["B", 95, 2, 2], ["C", 80, 2, 3]]

CALLS = [
    ("CFCM_OPTIMAL_LIMITS", [*PAPER]),
    ("CFCM_OPTIMAL_LIMITS", [20, COUNTS, "negbin(mean=15, sd=8)", "110", 95, COSTS, None, 0.05]),
    ("CFCM_REVENUE", [*PAPER, None, 40]),
    ("CFCM_METRICS", [*PAPER, 14, 7, 3]),
    ("CFCM_COMPARE_POLICIES", [*PAPER]),
    ("CFCM_WEIGHTED_PENALTY", [[[50, 30, 20]], [[150], [180], [230]]]),
    ("CFCM_DEMAND", [15, 8]),
    ("CFCM_CAPACITY", [20, 0.1]),
    ("CFCM_REVENUE", ["slots(20, cancelled=0.1)", "poisson(mean=15, no_shows=0.1)", *PAPER[2:]]),
    ("CFCM_REVENUE_GRID", [*PAPER, [[14], [20]], [[6, 7, 8]]]),
    ("CFCM_RANK_CORRIDORS", [[*PAPER_TABLE, ["Köln", 30, 10, 25, 130, 95, 200]]]),
    ("CFCM_SENSITIVITY", [*PAPER, "lead time", [[1], [2], [3]]]),
    ("CFCM_SIMULATE", [*PAPER, 14, 7, None, 200]),
    ("CFCM_FIT_DEMAND", [[[day * 7 % 23] for day in range(30)]]),
    ("CFCM_FIT_DEMAND", [[[min(day * 7 % 23, 18)] for day in range(30)], 18, True]),
    ("CFCM_WEEK_LIMITS", [WEEK_TABLE, 110, 95, COSTS, True]),
    ("CFCM_WEEK_REVENUE", [WEEK_TABLE, 110, 95, 175, [[14, 11]]]),
    ("CFCM_STANDARD_STOP", [*PAPER]),
    ("CFCM_STOP_REVENUE", [*PAPER]),
    ("CFCM_STOP_REVENUE", [*PAPER, "no limit", 3]),
    ("CFCM_MORNING_LIMITS", [*PAPER, 3]),
    ("CFCM_MORNING_LIMITS", [*PAPER]),
    ("CFCM_MORNING_REVENUE", [*PAPER]),
    ("CFCM_WEEK_MORNING_LIMITS", [WEEK_TABLE[:3], 110, 95, 175]),
    ("CFCM_GROUP_LIMITS", [GROUP]),
    ("CFCM_GROUP_REVENUE", [GROUP, [[3, 2], [2, 2]]]),
    ("CFCM_PRODUCT_LIMITS", [4, PRODUCTS, 175]),
    ("CFCM_PRODUCT_REVENUE", [4, PRODUCTS, 175, [[2, 2, 1]]]),
    ("CFCM_BREAK_EVEN", [4, 3, 3, 110, 95, 175, "express_fare", [[99], [121]]]),
    ("CFCM_SPOT_FLOOR", [*PAPER, 5, 3]),
    ("CFCM_CONTRACT_FLOOR", [*PAPER, 6]),
    ("CFCM_EXPRESS_GAIN", [6, 7, 95, 175, [[0.05], [0.2]], [[0.2, 0.5]]]),
    ("CFCM_VERSION", []),
]


def flat(result):
    """Excel shows a one-row table and a plain list alike."""
    return [cell for part in result for cell in flat(part)] if isinstance(result, list | tuple) else [result]
