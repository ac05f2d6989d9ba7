"""`geofence campaign`: people, days and rules, beside what teams would do instead."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

from geofence.analysis.campaign.answer import Answer, candidates, contenders
from geofence.analysis.campaign.comparison import compare
from geofence.analysis.campaign.figures import Figures
from geofence.analysis.campaign.question import Campaign, Option
from geofence.analysis.campaign.rivals import asking
from geofence.analysis.campaign.shops import shops
from geofence.cli.console import print_json, printable, tell
from geofence.cli.inputs import add_tracks, dataset_in, fences_for
from geofence.cli.options import add_method_options, add_rule_options, chosen, suited_to
from geofence.cli.outputs import Output
from geofence.cli.running import add_running_options, check_running_options, runner_for
from geofence.decision.fence_rules import FenceRules
from geofence.decision.methods import PASSIVE, Method
from geofence.errors import InputError
from geofence.evaluation.cache import index_of
from geofence.evaluation.ledgers import Total
from geofence.evaluation.people import People
from geofence.io import table_csv
from geofence.model.business import BusinessFigures
from geofence.model.calendar import day_span_s
from geofence.model.fences import TRIGGERS
from geofence.model.settings import ASKS, NOISES, PHONES
from geofence.present.campaign_tables import labelled, options_table, shop_table
from geofence.present.sentences import campaign as words

RECOMMENDED = "recommended"
CURRENCY = "$"


def configure(parser: argparse.ArgumentParser) -> None:
    add_tracks(parser)
    add = parser.add_argument
    add("--fences", type=Path, metavar="FILE", help="the shops, with any rules")
    add("--trigger", choices=TRIGGERS, help="for all fences (each one's own)")
    add("--users", type=int, metavar="N", help="people to state a month's money for (10000)")
    add("--score-from", type=_date, metavar="DATE", help="earlier trips are only learnt from")
    add("--repeats", type=int, default=1, metavar="N", help="draws of each phone's fixes (1)")
    add("--sample", type=int, metavar="N", help="score only this many people (all of them)")
    add("--rivals", action="store_true", help="with --method or --json, add the rivals")
    add("--json", action="store_true", help="print JSON")
    add("--report", type=Output, metavar="FILE", help="also write the report, as HTML")
    add("--shops", type=Output, metavar="FILE", help="also write the shop table, as CSV")
    add_running_options(parser)
    add_rule_options(parser)
    add = parser.add_argument_group("phones and rivals").add_argument
    add("--phone", choices=PHONES, help="when it reports (poisson)")
    add("--noise", choices=NOISES, help="scatter the fixes by --sigma, or as real phones do")
    add("--widen", dest="widen_m", type=float, metavar="M", help="Passive Wait fires this far out")
    add("--ask", choices=ASKS, help="ask for more fixes, at the best setting unless one is given")
    add("--ask-every", dest="ask_every_s", type=float, metavar="S", help="with --ask timer")
    add(
        "--ask-speed",
        dest="ask_speed_m_per_s",
        type=float,
        metavar="M/S",
        help="with --ask distance",
    )
    add(
        "--fix-cost", type=float, metavar="C", help="of an asked fix (0.02); lets `recommended` ask"
    )
    add_method_options(parser, besides=[RECOMMENDED])


def run(args: argparse.Namespace) -> None:
    campaign, wanted = _asked(args)
    with_rivals = args.rivals or args.report or not (args.method or args.settings or args.json)
    options = [option for each in wanted for option in each or candidates(campaign)]
    with runner_for(args) as runner:
        comparison = compare(campaign, options + contenders(campaign) * bool(with_rivals), runner)
    answer = Answer(comparison)
    rows = [comparison.best(each) if each else answer.advised for each in wanted]
    for caveat in words.caveats(comparison):
        tell(f"warning: {caveat}")
    if args.report:
        _write_report(answer, args.report)
    if args.shops:
        args.shops.write(table_csv(shop_table(next((r for r in rows if r.passive), rows[0]))))
    if args.json:
        _print_json(answer, rows, [each is None for each in wanted], with_rivals)
    else:
        _print_text(answer, rows, with_rivals, with_verdict=None in wanted)


def _asked(args: argparse.Namespace) -> tuple[Campaign, list[list[Option] | None]]:
    """Each method wanted has the settings to choose its best from. None stands for recommended."""
    check_running_options(args)
    settings, methods = chosen(args, [], besides=[RECOMMENDED])
    for flag, given, ask in (
        ("--ask-every", args.ask_every_s, "timer"),
        ("--ask-speed", args.ask_speed_m_per_s, "distance"),
    ):
        if given is not None and settings.ask != ask:
            raise InputError(f"{flag} needs --ask {ask}.")
    business = BusinessFigures() if args.users is None else BusinessFigures(users=args.users)
    protocol, dataset = People(repeats=args.repeats), dataset_in(args.tracks, args)
    if not (args.fences or dataset.fences):
        raise InputError("A campaign needs --fences FILE. Only the simulated sets bring their own.")
    shops_in = fences_for(dataset.trips, args) if args.fences else dataset.fences
    fences = tuple(replace(f, trigger=args.trigger or f.trigger) for f in shops_in)
    settings = suited_to(dataset.trips, settings, args)
    if args.score_from:
        zone = FenceRules(index_of(dataset, fences), settings).zone_near(
            dataset.trips[0].lon[0], dataset.trips[0].lat[0]
        )
        protocol = replace(protocol, score_from_s=day_span_s(args.score_from, zone)[0])
    past = dataset_in(args.history, args) if args.history else None
    campaign = Campaign(dataset, fences, settings, business, protocol, args.sample, past)

    def options(name: str) -> list[Option] | None:
        if name == RECOMMENDED:
            return None
        method = Method.parse(name)
        is_widened = method.is_passive or (args.settings and args.widen_m is None)
        option = Option(method, settings).changed(
            once_per_visit=True, widen_m=settings.widen_m * bool(is_widened)
        )
        is_set = args.ask is None or args.ask_every_s or args.ask_speed_m_per_s
        return [option] if is_set else asking(option, args.ask)

    names = args.method or [str(method) for method in methods] or [str(PASSIVE), RECOMMENDED]
    return campaign, list(map(options, names))


def _date(text: str) -> date:
    try:
        day = date.fromisoformat(text)
    except ValueError:
        day = date.min
    if not 1900 <= day.year <= 9000:
        raise argparse.ArgumentTypeError(f"“{text}” is not a date like 2026-03-01")
    return day


def _write_report(answer: Answer, output: Output) -> None:
    from geofence.present.campaign_report import report_html

    output.write(report_html(answer, CURRENCY))
    tell(f"Wrote {output.path}.")


def _print_text(
    answer: Answer, rows: Sequence[Figures], with_rivals: bool, *, with_verdict: bool
) -> None:
    lines = []
    if with_verdict:
        lines.append(words.verdict(answer, CURRENCY))
        lines += [words.cash_text(answer.advised, CURRENCY)] * bool(answer.advised.passive)
        lines += [words.better_rival_text(answer, CURRENCY)]
    table = {words.option_label(row.option): row for row in rows}
    table = labelled(answer) | table if with_rivals else table
    users = words.people(answer.campaign.business.users)
    heading = (
        f"Gains are over Passive Wait, for {users}, with 95% intervals. A day is one person's."
    )
    parts = " ".join(filter(None, lines)), options_table(table, CURRENCY).to_string(index=False)
    print(
        *filter(None, parts), printable(f"{heading} {words.basis(answer.comparison)}"), sep="\n\n"
    )


def _print_json(
    answer: Answer, rows: Sequence[Figures], are_recommended: Sequence[bool], with_rivals: bool
) -> None:
    passive = answer.comparison.passive
    results = [
        _entry(row) | {"recommended": flag} for row, flag in zip(rows, are_recommended, strict=True)
    ]
    document = {
        "people": passive.people,
        "person_days": round(passive.total(Total.DAYS)),
        "unknown_share": passive.unknown,
        "users": answer.campaign.business.users,
        "results": results,
    }
    if any(are_recommended):
        document["advice"] = answer.advice.name.lower()
    if with_rivals:
        document["rivals"] = [
            {"rival": name} | _entry(each) for name, each in answer.rivals.items()
        ]
    print_json(document)


def _entry(figures: Figures) -> dict[str, Any]:
    settings, counts = (
        figures.option.settings,
        ["hits", "false_acts", "misses", "held_back", "fixes", "asked"],
    )
    return {
        "method": str(figures.option.method),
        "visits": figures.visits,
        **{name: figures.total(Total[name.upper()]) for name in counts},
        "value": float(figures.values.sum()),
        "gain": figures.gain.mean,
        "gain_interval": figures.gain[1:],
        "monthly_gain": figures.monthly_gain.mean,
        "monthly_gain_interval": figures.monthly_gain[1:],
        "monthly_cash_gain": figures.monthly_cash_gain.mean,
        "widen_m": settings.widen_m,
        "ask": settings.ask,
        "ask_every_s": settings.ask_every_s if settings.ask == "timer" else None,
        "ask_speed_m_per_s": settings.ask_speed_m_per_s if settings.ask == "distance" else None,
        "fences": [
            {"name": shop.fence.name} | dict(list(shop._asdict().items())[1:])
            for shop in shops(figures)
        ],
    }
