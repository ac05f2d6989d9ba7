import numpy as np
import pytest

from geofence import InputError, Settings
from geofence.evaluation.protocols import Fleet, PieceRef, split
from geofence.present.sentences.basis import nothing_left, selection_report
from tests.builders import drive_east, evaluation_of, make_trip
from tests.engine.world import TRIPS


def at_times(*t_s, speed=10):
    return make_trip([(t, speed * t, 0) for t in t_s])


def lengths(trip, strict=False):
    parts, step_s = split(trip, strict)
    return [len(part) for part in parts], step_s


def test_a_trip_breaks_past_three_median_gaps_and_30_seconds():
    assert lengths(at_times(0, 15, 30, 75, 90, 136, 151)) == ([5, 2], 15)
    assert lengths(at_times(0, 1, 2, 32, 33, 64, 65)) == ([5, 2], 5)


def test_a_trip_breaks_at_a_jump():
    assert lengths(make_trip([(0, 0, 0), (10, 690, 0), (20, 1400, 0), (30, 1500, 0)])) == (
        [2, 2],
        10,
    )


def test_the_strict_split_breaks_at_every_unusual_gap():
    assert lengths(at_times(0, 3, 6, 10, 13), strict=True) == ([3, 2], 3)


def test_pieces_are_interpolated_to_a_uniform_step():
    [piece] = Fleet().select([at_times(*np.resize([3, 4], 200).cumsum() - 3)]).pieces
    track = piece.trip.track(piece.trip.frame())
    assert track.t_s.tolist() == list(range(0, 696, 5))
    assert track.xy_m[:, 0] == pytest.approx(10 * track.t_s, abs=0.01)


def test_each_filter_is_counted():
    there_and_back = make_trip([(t, 4500 - abs(10 * t - 4500), 0) for t in range(0, 901, 5)])
    trips = [drive_east(600), drive_east(595), drive_east(0), drive_east(speed=4.9), there_and_back]
    selection = Fleet().select(trips)
    assert (len(selection.pieces), selection.too_short, selection.too_slow) == (1, 2, 2)
    report = selection_report(evaluation_of(trips, []))
    assert all(text in report for text in ("5 trips", "2 too short", "2 too slow", "1 kept"))
    assert len(Fleet(min_duration_s=0, min_speed_m_per_s=0).select(trips).pieces) == 4


@pytest.mark.parametrize(
    ("trip", "cure", "no_cure"),
    [(drive_east(speed=1.4), "SPEED", "DURATION"), (drive_east(200), "DURATION", "SPEED")],
)
def test_when_nothing_is_left_the_advice_names_the_option(trip, cure, no_cure):
    advice = nothing_left(evaluation_of([trip], []), "DURATION", "SPEED", "STRICT")
    assert cure in advice
    assert no_cure not in advice


def test_the_first_300_seconds_are_look_back_and_end_at_the_origin():
    [piece] = Fleet().select([drive_east()]).pieces
    case = Fleet().case(piece, Settings(rate_per_min=0.003))
    assert case.fixes.t_s.tolist() == [0, 300, 305, 900]
    assert case.fixes.xy_m[1] == pytest.approx([0, 0], abs=1e-6)
    assert (case.scored_from_s, list(case.deciding)) == (305, [2])


def test_the_shortest_piece_still_has_a_scored_interval():
    [piece] = Fleet(min_duration_s=0).select([drive_east(15)]).pieces
    assert list(Fleet().case(piece, Settings()).deciding) == [2]


def test_order_and_samples_do_not_depend_on_the_order_of_the_trips():
    forwards, backwards = (Fleet().select(trips).pieces for trips in (TRIPS, TRIPS[::-1]))
    assert [piece.identity for piece in forwards] == [piece.identity for piece in backwards]
    assert [piece.identity for piece in forwards] != [f"{trip.id}#0" for trip in TRIPS]
    assert Fleet().select(TRIPS).sample(3)[2].identity == forwards[2].identity


def test_a_reference_reopens_the_same_fixes():
    [piece] = Fleet().select(TRIPS[:1]).pieces
    first, second = (
        Fleet().case(piece, Settings(), repeat).fixes.t_s.tolist() for repeat in (0, 1)
    )
    assert first != second == PieceRef(Fleet(), 0, 1).case(TRIPS[0], Settings()).fixes.t_s.tolist()
    with pytest.raises(InputError, match="no piece 1"):
        PieceRef(Fleet(), 1, 0).case(TRIPS[0], Settings())


@pytest.mark.parametrize(
    ("option", "cause"),
    [({"cell_m": 0}, "cell"), ({"repeats": 0}, "repeats"), ({"repeats": 1.5}, "whole number")],
)
def test_a_bad_option_is_named(option, cause):
    with pytest.raises(InputError, match=cause):
        Fleet(**option)
