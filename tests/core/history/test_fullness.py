"""Which recorded days a desk that stops when full cut off, seen from the counts alone."""

import numpy as np
import pytest

from cfcm_xl import Demand
from cfcm_xl.core.checks import MAX_COUNT
from cfcm_xl.core.corridor import as_model
from cfcm_xl.core.history.fullness import looks_full, with_rooms
from cfcm_xl.core.yard.desk_by_day import book_until_full
from tests.corridors import corridor, week
from tests.histories import accepted_until_full, draws, history
from tests.seeds import seeds

MODEL = as_model(corridor())


def fitted_means(record, model=MODEL):
    return [demand.mean for demand in record.refit(model).days[0].demands]


@pytest.mark.parametrize("seed", seeds(12, quick=3))
@pytest.mark.parametrize("lead_time", [1, 2, 3])
def test_every_day_with_a_refusal_counts_as_at_least_although_the_record_starts_on_a_busy_day(seed, lead_time):
    counts, refused = accepted_until_full(draws(seed, 300, (10, 12)), lead_time=lead_time)
    model = as_model(corridor(lead_time=lead_time))
    record = with_rooms(history(counts[:, 100:]), model)
    assert record.censored[:, 14:][refused[:, 114:]].all()  # The first days may fit several first yards.
    assert fitted_means(record, model) == pytest.approx([10, 12], rel=0.12)
    assert counts[0].mean() < 8.7


@pytest.mark.parametrize("means", [(15, 15), (10, 12), (9, 10)])
def test_a_record_of_all_requests_is_taken_as_it_is(means):
    assert with_rooms(history(draws(1, 400, means, dispersion=2)), MODEL).rooms is None


def test_so_is_one_that_passes_the_slots_only_in_its_last_weeks():
    counts = np.hstack((draws(1, 700, (5, 6)), draws(2, 28, (15, 15))))
    assert with_rooms(history(counts), MODEL).rooms is None


def test_a_few_overrides_do_not_hide_that_the_desk_was_full():
    counts, refused = accepted_until_full(draws(3, 200, (15, 15)))
    counts[0, ::50] += 3
    assert with_rooms(history(counts), MODEL).censored[refused].mean() > 0.95


def test_stops_that_were_followed_are_seen():
    stops = np.repeat([MAX_COUNT, MAX_COUNT, 13, 11, 12], 30)
    counts, refused = accepted_until_full(draws(4, 150, (15, 15)), stops=stops)
    record = with_rooms(history(counts), MODEL)
    assert record.censored[refused].mean() > 0.97
    assert fitted_means(record) == pytest.approx([15, 15], rel=0.1)


@pytest.mark.parametrize("seed", seeds(10, quick=2))
@pytest.mark.parametrize("means", [(10, 10), (3, 1), (9, 12)])
def test_no_stop_is_seen_where_there_was_none(seed, means):
    counts, _ = accepted_until_full(draws(seed, 200, means))
    assert with_rooms(history(counts), MODEL).censored[1].mean() < 0.04


def test_nor_in_a_contract_for_the_same_number_every_day():
    counts, _ = accepted_until_full([draws(1, 200, (6, 1))[0], np.full(200, 10)])
    assert not with_rooms(history(counts), MODEL).censored[1].any()


def test_a_day_with_no_departure_hides_no_express():
    capacities, rows = (24, 0), np.arange(120) % 2
    counts, refused = accepted_until_full(draws(5, 120, (9, 11)), capacities)
    record = with_rooms(history(counts, rows=rows), as_model(week([(slots, 1, 1) for slots in capacities])))
    assert not record.censored[0, rows == 1].any()
    assert record.censored[0, refused[0] & (rows == 0)].all()


def test_with_no_shows_most_of_what_was_hidden_is_still_found():
    model = as_model(corridor(20, *[Demand.poisson(1).with_no_shows(0.1)] * 2))
    requests, rows = draws(6, 200, (11, 13))[..., None], np.zeros(200, np.int64)
    _, rooms = book_until_full(model, np.full(200, MAX_COUNT), model.no_limits[rows], requests, rows, seed=77)
    counts = np.minimum(requests, rooms)[..., 0]
    assert counts[0].mean() < 9.6
    assert fitted_means(with_rooms(history(counts), model), model) == pytest.approx([11, 13], rel=0.15)


@pytest.mark.parametrize(("stop", "lead_time"), [(4, 2), (7, 2), (9, 1)])
def test_a_stop_so_low_that_it_acts_as_a_limit_is_seen_too(stop, lead_time):
    counts, refused = accepted_until_full(draws(2, 150), stops=np.full(150, stop), lead_time=lead_time)
    record = with_rooms(history(counts), as_model(corridor(lead_time=lead_time)))
    assert record.censored[refused].mean() > 0.97
    assert not any(record.piles)


@pytest.mark.parametrize("no_shows", [0.02, 0.1])
@pytest.mark.parametrize("stop", [12, MAX_COUNT])
def test_and_so_is_a_stop_with_no_shows(no_shows, stop):
    model = as_model(corridor(20, *[Demand.poisson(1).with_no_shows(no_shows)] * 2))
    requests, rows = draws(6, 200)[..., None], np.zeros(200, np.int64)
    _, rooms = book_until_full(model, np.full(200, stop), model.no_limits[rows], requests, rows, seed=77)
    record = with_rooms(history(np.minimum(requests, rooms)[..., 0]), model)
    assert record.censored[1].mean() > 0.9 if stop == 12 else record.censored[1].mean() < 0.1
    assert fitted_means(record, model)[1] > 11


@pytest.mark.parametrize("seed", seeds(10, quick=2))
def test_only_such_a_desks_record_looks_full(seed):
    requests, limits = draws(seed, 200), np.array([[14], [7]])
    assert looks_full(history(accepted_until_full(requests)[0]), MODEL)
    assert not looks_full(history(requests), MODEL)
    assert not looks_full(history(draws(seed, 200, (9, 9))), MODEL)
    assert not looks_full(history(np.minimum(requests, limits), given=limits), MODEL)


@pytest.mark.parametrize("seed", seeds(4, quick=1))
def test_a_desk_with_no_shows_that_is_always_full_shows_no_low_express(seed):
    model = as_model(corridor(20, *[Demand.poisson(1).with_no_shows(0.1)] * 2))
    requests, rows = draws(seed, 112, (18, 18))[..., None], np.zeros(112, np.int64)
    _, rooms = book_until_full(model, np.full(112, MAX_COUNT), model.no_limits[rows], requests, rows, seed=77)
    record = with_rooms(history(np.minimum(requests, rooms)[..., 0]), model)
    assert record.censored[(requests > rooms)[..., 0]].all()
    assert fitted_means(record, model)[0] > 15


def test_a_stop_that_is_entered_censors_its_days_although_earlier_ones_hold_all_requests():
    requests = draws(3, 112)
    counts, refused = accepted_until_full(requests[:, 84:], stops=np.full(28, 11))
    stops = np.repeat([np.nan, 11], [84, 28])
    record = with_rooms(history(np.hstack((requests[:, :84], counts))), MODEL, stops)
    assert not record.censored[:, :84].any()
    assert record.censored[:, 84:][refused].all()
