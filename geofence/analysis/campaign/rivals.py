"""What teams would do instead of forecasting, each at several settings. The usual one is first."""

from geofence.analysis.campaign.question import Campaign, Option

WIDENINGS_M = (0.0, 25.0, 50.0, 100.0, 150.0, 250.0, 400.0)
TIMERS_S = (60.0, 15.0, 30.0, 120.0, 300.0, 1800.0)
SPEEDS_M_PER_S = (10.0, 1.0, 2.5, 5.0, 20.0)


def wider(option: Option) -> list[Option]:
    return [option.changed(widen_m=margin_m) for margin_m in WIDENINGS_M]


def asking(option: Option, ask: str) -> list[Option]:
    if ask == "timer":
        return [option.changed(ask=ask, ask_every_s=every_s) for every_s in TIMERS_S]
    return [option.changed(ask=ask, ask_speed_m_per_s=speed) for speed in SPEEDS_M_PER_S]


def rivals(campaign: Campaign) -> dict[str, list[Option]]:
    passive = campaign.baseline
    return {"wider": wider(passive), **{ask: asking(passive, ask) for ask in ("timer", "distance")}}
