import math
import re
from itertools import product

import pytest
from scipy.stats import ncx2

from geofence.decision.methods import PAPER, PASSIVE
from geofence.decision.rules import NEVER
from geofence.model.kernels import KERNELS
from geofence.present.lessons import LESSONS
from geofence.present.lessons.forecasting import KERNEL_FORMULAS
from geofence.present.lessons.moment import Moment

BY_NAME = {lesson.name: lesson for lesson in LESSONS}


def show(name, **changes):
    lesson = BY_NAME[name]
    return lesson.show(**{control.name: control.default for control in lesson.controls} | changes)


def trace(exhibit, name):
    return next(each for each in exhibit.figure.data if each.name.startswith(name))


def bold(text):
    return [float(number) for number in re.findall(r"\\mathbf\{(-?[\d.]+)", text)]


@pytest.mark.parametrize("lesson", LESSONS, ids=BY_NAME)
def test_every_stop_of_every_control_changes_the_picture_and_gives_numbers(lesson):
    for control in lesson.controls:
        assert control.default in control.stops
        exhibits = [show(lesson.name, **{control.name: stop}) for stop in control.stops]
        assert exhibits[0].figure != exhibits[-1].figure
        for exhibit in exhibits:
            assert not re.search(r"\b(nan|inf)\b", exhibit.reading + " ".join(exhibit.formulas))


def test_the_phones_caught_are_those_with_a_star_in_the_band():
    exhibit = show("Misses")
    stars, band = trace(exhibit, "Fix inside"), trace(exhibit, "Truly inside").x
    assert f"**{len(set(stars.y))} of 20" in exhibit.reading
    assert all(band[0] <= minute <= band[-1] for minute in stars.x)
    chance = 1 - math.exp(-0.5 * (band[-1] - band[0]))
    assert bold(exhibit.formulas[0]) == [pytest.approx(100 * chance, abs=0.7)]


@pytest.mark.parametrize(("alpha", "threshold"), [(-0.5, 1 / 7), (-2, 1 / 13)])
def test_the_lines_cross_at_the_threshold(alpha, threshold):
    exhibit = show("Payoffs", alpha=alpha)
    assert list(trace(exhibit, "Act").y) == [-0.25, 1]
    assert list(trace(exhibit, "Wait").y) == [0, alpha]
    assert trace(exhibit, "Threshold").x[0] == pytest.approx(threshold)
    assert exhibit.scenario.settings.payoff.alpha == alpha


@pytest.mark.parametrize(("distance_m", "sigma_m"), list(product([0, 500], [200, 800])))
def test_the_probability_is_scipys(distance_m, sigma_m):
    expected = ncx2.cdf((400 / sigma_m) ** 2, 2, (distance_m / sigma_m) ** 2)
    exhibit = show("Probability", distance_m=distance_m, sigma_m=sigma_m)
    assert bold(exhibit.formulas[0]) == [round(100 * expected)]


def test_the_answer_about_a_vague_guess_quotes_the_engine():
    share = bold(show("Probability", distance_m=0, sigma_m=800).formulas[0])[0]
    assert f"only {share:.0f}%" in BY_NAME["Probability"].answer


def test_simulated_gaps_outlast_the_cutoff_as_often_as_epsilon_says():
    exhibit = show("Cutoff")
    assert bold(exhibit.formulas[0]) == [193]
    assert 17 <= int(re.search(r"(\d+)% last longer", exhibit.reading)[1]) <= 23


def test_the_decision_is_the_one_that_replay_makes_and_a_dearer_mistake_delays_it():
    planned_s = []
    for delta in (-0.05, -0.25, -1):
        exhibit = show("Decision", delta=delta)
        attempts = exhibit.scenario.replays()[0].score.attempts
        planned_s += bold(exhibit.formulas[0])
        assert planned_s[-1] == attempts.t_s[0] - attempts.fix_s[0]
    assert planned_s[0] < planned_s[1] < planned_s[2]


@pytest.mark.parametrize(("method", "values"), [(PAPER, [0.75, -0.75]), (PASSIVE, [1, 1])])
def test_the_two_scorings(method, values):
    assert bold(" ".join(show("Scoring", method=method).formulas)) == values


def test_a_plan_that_a_new_fix_cancels_is_not_called_a_hit():
    moment = Moment.before_entry(show("Decision").scenario.replays()[0])
    assert moment.outcome(sum(moment.visit_s) / 2) == "a hit"
    assert moment.outcome(moment.visit_s[0] - 1) == "a false act"
    assert moment.outcome(moment.next_fix_s + 1).startswith("cancelled")


def test_both_rules_act_as_they_do_in_replay():
    exhibit = show("Timing")
    patient, hasty = exhibit.scenario.replays()
    fix_s = hasty.case.fixes.t_s[hasty.case.fixes.t_s < hasty.visits.start_s[0]][-1]
    for rule, replay in ("First chance", hasty), ("Look-ahead", patient):
        planned_s = replay.steps[replay.curves.fix_s == fix_s].tolist()
        drawn = [each.x[0] for each in exhibit.figure.data if each.name == rule]
        assert drawn == [t_s for t_s in planned_s if t_s != NEVER]
    assert re.match(r"\*\*First chance.*a false act\.", exhibit.reading)


@pytest.mark.parametrize("kernel", KERNELS)
def test_each_kernels_formula_is_the_engines(kernel):
    python = KERNEL_FORMULAS[kernel]
    for latex, meaning in {
        r"\\sqrt(\d)\\,": r"\1**0.5*",
        r"\\tfrac(\d)(\d) ": r"\1/\2*",
        r"\\,": "*",
        r"\^": "**",
        "{": "(",
        "}": ")",
    }.items():
        python = re.sub(latex, meaning, python)
    assert eval(python, {"e": math.e, "r": 0.7}) == pytest.approx(KERNELS[kernel](0.7))
