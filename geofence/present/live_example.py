"""The few lines of Python that run a handed-over option live."""

from geofence.analysis.campaign.question import Option


def live_example(option: Option, settings_file: str) -> str:
    history = ', history=read_trips("trips.csv")' * option.method.learns_from_trips
    lines = [
        "from geofence import Dispatcher, read_fences, read_settings"
        + ", read_trips" * bool(history),
        "",
        f'settings, method = read_settings("{settings_file}")',
        f'live = Dispatcher(read_fences("shops.geojson"), settings, method{history})',
        "",
        "acts = live.update(user, time, lon, lat)  # With each fix: the messages to send.",
        "acts += live.poll(time)  # Every second: those that fall due between fixes.",
    ]
    if option.settings.ask:
        lines += [
            "live.set_moving(user, time, is_moving)  # When the phone starts or stops moving.",
            "ask_at = live.wanted_fix_s(user)  # When to ask that phone for a fix, or None.",
        ]
    return "\n".join(lines)
