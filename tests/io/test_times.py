import pytest

from tests.io.files import START_S, fixes, question, refusal, said, timed, trips


def times_s(content, **options):
    return [time_s - START_S for time_s, _, _ in fixes(trips(content, **options))]


@pytest.mark.parametrize(
    "spelled",
    [
        "2024-01-31 14:05",
        "2024-01-31T15:05:00.000+01:00",
        "2024-01-31 09:05:00-0500",
        "2024-01-31 19:35:00 +05:30",
        "2024-01-31 14:05:00+00",
        "2024-01-31T14:05:00.000000000Z",
        "2024-01-31T15:05:00+01:00[Europe/Paris]",
        "2024-01-31 14:05:00 UTC",
        "2024-01-31 15:05:00 CET",
        "2024-01-31 14:05:00,000",
        "2024-01-31 14:05:00:000",
        "2024/1/31 14:05:00",
        "2024:01:31 14:05:00",
        "2024-01-31_14-05-00",
        "20240131T140500Z",
        "20240131140500",
        "202401311405",
        "31/01/2024 14:05:00",
        "1/31/2024 2:05:00 PM",
        "1/31/24, 2:05\u202fp.m.",
        "31.01.24 14:05",
        "31.1.2024 14.05.00",
        "14:05:00 31/01/2024",
        "31 Jan 2024 14:05",
        "31-JAN-24 14:05:00",
        "January 31st, 2024 at 2:05 PM",
        "Mittwoch, 31. Januar 2024, 14:05 Uhr",
        "31 de enero de 2024 14:05",
        "Wed, 31 Jan 2024 14:05:00 GMT",
        "Wed Jan 31 14:05:00 2024",
        "Wed Jan 31 06:05:00 PST 2024",
        "Wed Jan 31 2024 15:05:00 GMT+0100 (Central European Standard Time)",
        "2024年1月31日 下午2:05:00",
        "2024. 1. 31. 오후 2:05:00",
        "1706709900",
        "1706709900,0",
        "1,706,709,900",
        "1.7067099E+12",
        "1706709900000000",
        "1706709900000000000",
        "45322.586806",
    ],
)
def test_every_spelling_of_one_moment(spelled):
    assert times_s(timed(spelled)) == [0]


@pytest.mark.parametrize(
    ("date", "clock"),
    [
        ("2024-01-31", "14:05:00"),
        ("31.01.2024", "14:05"),
        ("1/31/2024", "2:05:00 PM"),
        ("2024-01-31 00:00:00", "15:05:00+01:00"),
        ("2024-01-31", "1899-12-30 14:05:00"),
        ("20240131", "140500"),
        ("45322", "0.586806"),
    ],
)
@pytest.mark.parametrize("headings", ["Date\tTime", "UTC DATE\tUTC TIME", "Datum\tUhrzeit"])
def test_date_and_time_in_two_columns(date, clock, headings):
    assert times_s(timed(f"{date}\t{clock}", heading=headings)) == [0]


def test_fractions_midnight_and_noon():
    assert times_s(timed("31/01/2024 14:05:00,25", "31/01/2024 14:05:01.5")) == [0.25, 1.5]
    assert times_s(timed("1/31/2024 12:05 AM", "1/31/2024 12:05 PM")) == [-14 * 3600, -2 * 3600]


def test_spellings_may_be_mixed():
    assert times_s(timed("2024-01-31T14:05:00Z", "2024-01-31 14:06", "31 Jan 2024 14:07")) == [
        0,
        60,
        120,
    ]
    assert times_s(timed(START_S, 1000 * (START_S + 1), "2024-01-31T14:05:02Z")) == [0, 1, 2]
    assert times_s(timed("2024-01-31T14:05:00Z", "2024-01-31T14:05:01Z", START_S + 2)) == [0, 1, 2]


def test_one_late_date_settles_day_and_month_for_the_file():
    assert times_s(timed("31/01/2024 14:05", "01/02/2024 14:05")) == [0, 86_400]
    assert times_s(timed("01/31/2024 14:05", "02/01/2024 14:05")) == [0, 86_400]
    assert question(trips, timed("01/31/2024 14:05", "31/01/2024 14:06")).option == "date_order"


def test_a_zone_applies_only_to_times_without_one():
    content = timed("2024-01-31 15:05:00", "2024-01-31T14:06:00Z")
    assert times_s(content, zone="europe/berlin") == times_s(content, zone="+01:00") == [0, 60]
    assert "read as UTC" in said(trips(content))
    assert "Unknown time zone" in refusal(trips, content, zone="Mars/Olympus")


def test_an_abbreviation_with_several_meanings_asks_for_the_zone():
    assert question(trips, timed("2024-01-31 19:35 IST")).option == "zone"
    assert times_s(timed("2024-01-31 19:35 IST"), zone="Asia/Kolkata") == [0]


def test_local_times_run_on_through_both_clock_changes():
    autumn = timed(
        *(f"2023-10-29 {clock}" for clock in ("01:50", "02:10", "02:50", "02:10", "03:10"))
    )
    first, *rest = times_s(autumn, zone="Europe/Berlin")
    assert [(time_s - first) / 60 for time_s in rest] == [20, 60, 80, 140]
    spring = timed("2024-03-31 01:59", "2024-03-31 02:30", "2024-03-31 03:01")
    before, after = times_s(spring, zone="Europe/Berlin")
    assert after - before == 120


def test_a_clock_that_was_not_yet_set_is_dropped():
    assert times_s(timed("1970-01-01T00:00:00Z", "2024-01-31T14:05:00Z")) == [0]
    assert times_s(timed(0, START_S, START_S + 1)) == [0, 1]


def test_times_that_count_from_the_start():
    def own(content, **options):
        return [time_s + START_S for time_s in times_s(content, **options)]

    assert own(timed(0, 1.5, 100)) == [0, 1.5, 100]
    assert own(timed(45000, 45005)) == [45000, 45005]
    assert own(timed(0, 1500, heading="Timestamp(ms)")) == [0, 1.5]
    assert own(timed(0, 2), time_unit="min") == [0, 120]
    assert own(timed("23:59:00", "00:01:00")) == [86_340, 86_460]
    assert list(question(trips, timed(45000.1, 45000.2)).choices) == ["days", "s"]


@pytest.mark.parametrize("spelled", ["2024-01-31", "05:00.5", "soon"])
def test_a_column_without_times_of_day_is_shown(spelled):
    assert f"“{spelled}”" in refusal(trips, timed(spelled))


def test_times_rounded_to_the_minute_by_a_spreadsheet_are_warned_about():
    rows = "".join(f"1/31/2024 14:05,50.000{n},10\n" for n in range(6))
    assert "times were rounded" in said(trips("time,lat,lon\n" + rows))
