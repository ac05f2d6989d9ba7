from geofence.ui.controls import COSTS, SIGMAS_M
from tests.classroom import all_at_once, visitors


def test_ten_sessions_at_once_keep_their_own_state(server):
    def lesson(number, visitor):
        visitor.run()
        errors = visitor.errors
        for label, stop in ("False act", number), ("Position error", 10 - number):
            visitor.slide(label, stop)
            errors += visitor.errors
        return errors

    with visitors(server, 10) as everyone:
        assert all_at_once(lesson, everyone) == [[]] * 10
        all_at_once(lambda _, visitor: visitor.run(), everyone)
    settings = [visitor.scenario.settings for visitor in everyone]
    assert [s.payoff.delta for s in settings] == list(COSTS[:10])
    assert [s.sigma_m for s in settings] == list(SIGMAS_M[:0:-1])
