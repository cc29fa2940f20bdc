"""A sentence's "more", "less" and "gains" agree with the numbers of the record, on seeded random networks."""

import random
import re

import pytest

from cfcm_xl import read_cases
from cfcm_xl.advice.corridor_advice import advise_on
from cfcm_xl.advice.group_advice import solve_groups, with_groups
from cfcm_xl.advice.words.backtest import in_full
from cfcm_xl.advice.words.confidence import certainty
from cfcm_xl.advice.words.groups import group_certainty, group_headline, group_warnings
from cfcm_xl.advice.words.headline import reason
from cfcm_xl.advice.words.mornings import option
from cfcm_xl.reports.content.corridor import SCHEMA, corridor_content
from cfcm_xl.reports.content.losses import add_losses
from cfcm_xl.reports.engine.fields import Content
from cfcm_xl.style import Style
from tests import histories
from tests.corridors import HEADER
from tests.seeds import seeds

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # the notes on how the input was read

OPTIONAL = ["Max excess", "Current express limit", "Current standard limit", "Express no-shows", "Standard no-shows"]
OPTIONAL += ["Cancelled departures", "Rerouting group", "Rerouting cost", "Stop when full"]
COMPARISON = re.compile(r"([\d,.]+) a year(?: \([\d.,]+%\))? (more|less) than")
NEGATIVE_AMOUNT = re.compile(r"(?<![\w-])-\d")


def random_network(seed, write, stops_when_full=False):
    rng, rows, history = random.Random(seed), [], []
    in_group, with_history = seed % 2 and not stops_when_full, seed % 5 == 0
    for number, name in enumerate("AB"):
        slots = rng.randint(3, 8)
        means = [round(slots * rng.uniform(0.1, 0.9), 1) for _ in range(2)]
        prices = [rng.choice([70, 96, 110, 131]), rng.choice([68, 95]), rng.choice([175, 246])]
        current = rng.choice([[None, None], [rng.randint(0, slots), rng.randint(1, 2 * slots)], ["no limit"] * 2])
        losses = [rng.choice([None, None, 0.1, 0.25]) for _ in range(3)]
        group = ["G", rng.choice([40, 40, None])] if in_group else [None, None, "yes" if stops_when_full else None]
        demands = [None, None] if with_history else means
        rows.append([name, slots, *demands, *prices, rng.choice([None, None, 0.02, 0.3]), *current, *losses, *group])
        if with_history:
            # Every other network has the same busy days on both corridors.
            counts = histories.draws(seed + number * (seed % 4 > 1), 90, means, dispersion=2)
            history += [[name, *row] for row in histories.table(counts)[1:]]
    sheets = {"History": [["Corridor", "Date", "Express", "Standard"], *history]} if with_history else {}
    return read_cases(write("in.xlsx", [[*HEADER, *OPTIONAL], *rows], **sheets))


def check_comparison(sentence, gain):
    """A comparison has the size and the direction of the gain, and a clear gain or loss is never left unsaid."""
    stated = [float(size.replace(",", "")) * (1 if way == "more" else -1) for size, way in COMPARISON.findall(sentence)]
    assert stated == ([] if gain.is_slight else [pytest.approx(gain.a_year, abs=0.5)]), sentence


def check_corridor(advice):
    recommendation, style = advice.recommendation, advice.style
    gain, group, headline = recommendation.gain, recommendation.rerouting_group, advice.headline
    check_comparison(headline, gain)
    if advice.stop_option:
        check_comparison(advice.stop_sentences, advice.stop_option.gain)
        assert advice.stop_option.gain.a_year > 0
        assert recommendation.within_cap(advice.stop_option.plan)
    if "the group as a whole gains" in headline:
        assert gain.a_year < 0 < group.gain.a_year
    if "the price of" in headline:
        assert group.gain.a_year < 0
        assert group.caps_broken_by_baseline
    if reason(recommendation, style):
        assert gain.a_year > 0
    if "No other fixed limits earn more" in certainty(recommendation, style):
        assert not gain.is_clear_loss
        assert recommendation.plan.revenue >= recommendation.traditional.revenue * (1 - 0.0005)
    if "earns a further" in option(advice.mornings, style):
        assert (advice.mornings.group_gain or advice.mornings.gain).a_year > 0
    if found := re.search(r": [\d.,%]+ (more|less) than", in_full(recommendation, style)):
        earned = recommendation.backtest.revenue()
        assert (found[1] == "more") == (earned["recommended"] > earned[recommendation.backtest.base])

    add_losses(losses := Content(), advice)
    for sentence in (headline, *advice.warnings, *(row["text"] for row in losses.tables["losses"])):
        assert not NEGATIVE_AMOUNT.search(sentence), sentence


def check_group(group):
    if group.reroutes:
        check_comparison(group_headline(group, Style()), group.gain)
    if "No other fixed limits earn more" in group_certainty(group):
        assert not group.gain.is_clear_loss
    for warning in group_warnings(group):
        if found := re.search(r"rerouted ([\d.]+) a day, where the model expects ([\d.]+)\. Expect less", warning):
            assert float(found[1]) < float(found[2])


@pytest.mark.parametrize("seed", seeds(60, quick=5))
def test_sentences_agree_with_their_numbers(seed, write):
    cases, problems = random_network(seed, write), []
    groups = solve_groups(cases, problems, Style())
    assert problems == []
    for group in groups:
        check_group(group.recommendation)
    for case, group in with_groups(cases, groups):
        check_corridor(advise_on(case, group, Style()))


@pytest.mark.parametrize("seed", seeds(60, quick=5))
def test_so_do_those_for_a_desk_that_stops_when_full(seed, write):
    for case in random_network(seed, write, stops_when_full=True):
        advice = advise_on(case, None, Style())
        check_corridor(advice)
        recommendation = advice.recommendation
        assert recommendation.within_cap(recommendation.plan)
        assert not recommendation.gain.is_clear_loss or not recommendation.within_cap(recommendation.baseline)
        content = corridor_content(advice)
        for name in SCHEMA.names:
            content.work_out(name)
        assert content.has("stop_rule") or "Do not act" in advice.headline
