import pytest

from geofence.wording import brief, clock, counted, duration, money, number, percent


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (counted(1, "fix"), "1 fix"),
        (counted(1200, "fix"), "1,200 fixes"),
        (counted(0, "trip"), "0 trips"),
        (number(-0.001), "0.00"),
        (number(-1234.5, 1), "−1,234.5"),
        (number(2, sign=True), "+2.00"),
        (brief(100), "100"),
        (brief(-0.25), "−0.25"),
        (money(-0.005, "€"), "−€0.005"),
        (money(0, "$"), "$0.00"),
        (percent(1 / 7), "14%"),
        (percent(0.00125), "0.1%"),
        (clock(65.9), "1:05"),
        (clock(3725), "1:02:05"),
        (duration(45), "45 s"),
        (duration(193.1), "3 min 13 s"),
        (duration(120), "2 min"),
        (duration(1000), "17 min"),
        (duration(7200), "2.0 h"),
    ],
)
def test_numbers_read_naturally(text, expected):
    assert text == expected
