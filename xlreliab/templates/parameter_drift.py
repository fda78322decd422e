"""How long a drifting parameter stays in its limits; life from a short wear test; load; Monte Carlo."""

import random

from xlreliab.templates.kit import Axis, Book, Chart, Panel, Work, quoted, rules, sentence, style

DRIFT = ("start_mean", "start_sd", "rate_mean", "rate_sd")
CURVE_POINTS = 41
TRIALS, TRIALS_SHOWN = 5000, 10
WEAR_UNITS = 12


def draw(book: Book) -> None:
    work = book.work
    sheet = book.sheet(
        "Drift",
        "A parameter that drifts toward its limits",
        "How long do units stay within tolerance, when both their starting value and their rate of drift are "
        "normal? The examples on all sheets are made up.",
        [34, 12, 26],
        [80],
    )
    left, right = sheet.panels
    upper, lower = _drift_inputs(work, left)
    inside = work.call("DRIFT_PT", "mission_time", *DRIFT, upper, lower)
    life = work.call("DRIFT_LIFE", "survival", *DRIFT, upper, lower, optional=True)
    left.heading("Results")
    left.result("Inside the limits at the mission time", inside, "0.000000", "reliability")
    left.result("Life for the required share", life, name="life", unit="{time_unit}")
    left.result(
        "Mean at the mission time", "start_mean+rate_mean*mission_time", name="end_mean", unit="{value_unit}"
    )
    left.result("Its standard deviation", _spread("mission_time"), name="end_sd", unit="{value_unit}")
    share = work.percent("survival", 4)
    lasts = sentence(
        "The share inside falls to {share} at {life} {time_unit}.", share=share, life=work.figure(life)
    )
    starts_low = sentence("Fewer than {share} are inside even at the start.", share=share)
    text = "At {t} {time_unit}, {p} of units are inside the limits. {outlook}"
    no_life = sentence("No life can be given: {reason}.", reason=life.problem)
    outlook = f'IF({life.problem}="",IF({life}>0,{lasts},{starts_low}),{no_life})'
    figures = {"t": work.figure("mission_time"), "p": work.percent(inside), "outlook": outlook}
    sheet.answer(sentence(text, **figures), "answer")
    times = work.grid(0, f"1.5*MAX(mission_time,IFERROR({life},0))", CURVE_POINTS)
    right.chart(_fan(work, list(times), upper, lower), rows=17)
    chart = Chart(work, "Share of units inside the limits", Axis("Time", low=0), Axis("P(t)", "0%", 0, 1))
    chart.line("P(t)", times, work.call("DRIFT_PT", times, *DRIFT, upper, lower, rows=times.rows).area)
    chart.points("Mission time", ["mission_time"], [str(inside)])
    right.chart(chart, rows=14)
    _wear_test(book)
    _load(book)
    _monte_carlo(book, upper, lower)


def _drift_inputs(work: Work, panel: Panel) -> tuple[str, str]:
    """Returns the upper and the lower limit, each "" if there is none."""
    rate = "{value_unit} per {time_unit}"
    panel.heading("Inputs")
    panel.input("Unit of time", "time_unit", "h", rules.TEXT, "for labels only")
    panel.input("Unit of the parameter", "value_unit", "Ω", rules.TEXT, "for labels only")
    panel.input("Starting value: mean", "start_mean", 100, rules.NUMBER, "{value_unit}")
    panel.input("Starting value: standard deviation", "start_sd", 0.3, rules.NON_NEGATIVE, "{value_unit}")
    panel.input("Rate of drift: mean", "rate_mean", 0.002, rules.NUMBER, rate + "; negative if it falls")
    panel.input("Rate of drift: standard deviation", "rate_sd", 0.0004, rules.NON_NEGATIVE, rate)
    limits = [
        panel.input(
            f"{side.capitalize()} limit",
            f"{side}_limit",
            value,
            rules.NUMBER,
            "{value_unit}; empty if none",
            optional=True,
        )
        for side, value in (("upper", 103), ("lower", 98.5))
    ]
    panel.input("Mission time", "mission_time", 1000, rules.POSITIVE, "{time_unit}")
    panel.input("Required share inside", "survival", 0.9, rules.HIGH_PROBABILITY)
    upper, lower = (work.value(f'IF({limit}="","",{limit})') for limit in limits)
    return upper, lower


def _spread(time: str) -> str:
    return f"SQRT(start_sd^2+(rate_sd*{time})^2)"


def _fan(work: Work, times: list[str], upper: str, lower: str) -> Chart:
    chart = Chart(work, "The spread of the parameter over time", Axis("Time", low=0), Axis("Parameter"))
    chart.line("Mean", times, [f"start_mean+rate_mean*{t}" for t in times])
    for share, colour in ((0.8, 2), (0.98, 5)):
        z = work.value(f"NORMSINV({(1 + share) / 2:g})")
        for name, sign in ((f"{share:.0%} of units", "+"), ("", "-")):
            edge = [f"start_mean+rate_mean*{t}{sign}{z}*{_spread(t)}" for t in times]
            chart.line(name, times, edge, colour, dashed=True)
    for name, limit in (("Limit", upper), ("", lower)):
        chart.line(name, [times[0], times[-1]], [limit, limit], colour=4)
    return chart


def _made_up_wear() -> tuple[list[float], list[float]]:
    """Only `random()` is used, whose stream Python keeps the same in every release."""
    draw_one = random.Random(7).random
    starts = [round(19.95 + 0.1 * draw_one(), 2) for _ in range(WEAR_UNITS)]
    return starts, [round(start - 0.08 - 0.2 * draw_one() ** 2, 2) for start in starts]


def _wear_test(book: Book) -> None:
    work = book.work
    sheet = book.sheet(
        "Wear test",
        "Lives forecast from a short wear test",
        "Each unit's wear so far is run on to the limit. A unit counts as failed if its forecast life is "
        "below its share of the planned test time. The readings are made up.",
        [11, 11, 12, 12],
        [31, 12, 34],
    )
    left, right = sheet.panels
    right.heading("Inputs")
    right.input("Unit of the readings", "wear_unit", "mm", rules.TEXT, "for labels only")
    right.input("Length of the short test", "wear_time", 50, rules.POSITIVE, "{time_unit}")
    right.input("Limit of the parameter", "wear_limit", 18, rules.NUMBER, "{wear_unit}")
    right.input(
        "Planned test time",
        "planned_time",
        6000,
        rules.POSITIVE,
        "{time_unit}, over all units; as from MTBF_PLAN",
    )
    right.input("Failures allowed", "allowed_failures", 2, rules.COUNT, "by the same plan")
    left.heading("Readings")
    table = left.data(header_rows=2)
    before, after = _made_up_wear()
    starts = table.input('="At the start, "&wear_unit', "wear_start", before, rules.NUMBER)
    ends = table.input('="At the end, "&wear_unit', "wear_end", after, rules.NUMBER)
    units = work.value("COUNT(wear_start)")
    both = "SUMPRODUCT(ISNUMBER(wear_start)*ISNUMBER(wear_end))"
    paired = f"AND({units}>0,COUNTA(wear_start)={both},COUNTA(wear_end)={both})"
    work.require(paired, "each unit needs two readings, both numbers", "wear_start", "wear_end")
    one_side = "OR(MIN(wear_start)>wear_limit,MAX(wear_start)<wear_limit)"
    work.require(one_side, "all units must start on the same side of the limit, and none on it", "wear_start")
    lives = work.call(
        "DEGRADATION_LIFE", starts, ends, "wear_limit", "wear_time", rows=starts.rows, optional=True
    )
    share = work.value(f"planned_time/{units}*(1-0.000000001)")  # rounding must not fail a unit on its share
    forecast = table.column(
        '="Forecast life, "&time_unit',
        lambda i: f'IF(ISNUMBER({lives[i]}),{lives[i]},IF(ERROR.TYPE({lives[i]})=6,"no wear",NA()))',
        name="forecast_lives",
        beside=starts,
    )
    verdicts = table.column(
        "Counts as",
        lambda i: f'IF({forecast[i]}="no wear","survived",IF({lives[i]}<{share},"failed","survived"))',
        name="wear_verdicts",
        beside=starts,
    )
    failed = f'COUNTIF({verdicts},"failed")'
    judged = f'{failed}+COUNTIF({verdicts},"survived")'
    right.heading("Results")
    right.result("Units tested", "COUNT(wear_start)", style.WHOLE, "wear_units")
    right.result(
        "Each unit's share of the time", "planned_time/wear_units", name="time_share", unit="{time_unit}"
    )
    right.result(
        "Units counted as failed", f"IF({judged}=wear_units,{failed},NA())", style.WHOLE, "wear_failures"
    )
    right.result("Shortest forecast life", f"SMALL({forecast},1)", name="shortest_life", unit="{time_unit}")
    text = (
        "{failed} of {units} units would fail before their {share} {time_unit}. "
        "The plan allows {allowed}, so the test is {verdict}."
    )
    figures = {
        "failed": work.whole("wear_failures"),
        "units": work.whole("wear_units"),
        "share": work.figure("time_share"),
        "allowed": work.whole("allowed_failures"),
        "verdict": 'IF(wear_failures<=allowed_failures,"passed","failed")',
    }
    sheet.answer(sentence(text, **figures), "wear_answer", lines=1)
    sheet.caution(
        quoted("Wear is taken as linear in time. Running-in, or wear that speeds up, spoils the forecast.")
    )
    right.take()
    right.chart(_ranked_lives(work, str(forecast)), rows=14)


def _ranked_lives(work: Work, lives: str) -> Chart:
    """Up to `CURVE_POINTS` of the forecast lives, from the shortest to the longest."""
    count = work.value(f"COUNT({lives})")
    ranks = work.column(lambda i: f"MAX({i},ROUND(1+({count}-1)*{i - 1}/{CURVE_POINTS - 1},0))", CURVE_POINTS)
    chart = Chart(work, "Forecast lives", Axis("Units, shortest life first", low=0), Axis("Life", low=0))
    chart.points(
        "Forecast life",
        ranks,
        work.column(lambda i: f"IF({ranks[i]}>{count},NA(),SMALL({lives},{ranks[i]}))", ranks.rows),
    )
    chart.line("Share of the test time", ["0", f"{count}+1"], ["time_share"] * 2, colour=4, dashed=True)
    return chart


def _load(book: Book) -> None:
    work = book.work
    sheet = book.sheet(
        "Load",
        "Mean life under a changed, varying load",
        "Life is taken as a parabola in the load, true only near the base load. The example is made up.",
        [34, 12, 26],
        [80],
    )
    left, right = sheet.panels
    left.heading("Inputs")
    left.input("Unit of load", "load_unit", "kN", rules.TEXT, "for labels only")
    curve = (
        left.input("Mean life at the base load", "base_life", 1000, rules.POSITIVE, "{time_unit}"),
        left.input("Slope of life by load", "load_slope", -20, rules.NUMBER, "{time_unit} per {load_unit}"),
        left.input(
            "Curvature (second derivative)",
            "load_curvature",
            0.5,
            rules.NUMBER,
            "{time_unit} per {load_unit}²",
        ),
    )
    left.input("Mean load less the base load", "load_shift", 4, rules.NUMBER, "{load_unit}")
    left.input("Standard deviation of the load", "load_sd", 3, rules.NON_NEGATIVE, "{load_unit}")
    left.heading("Results")
    life = work.call("LOAD_MEAN_LIFE", *curve, "load_shift", "load_sd")
    steady = work.call("LOAD_MEAN_LIFE", *curve, "load_shift", 0, optional=True)
    left.result("Mean life", life, name="loaded_life", unit="{time_unit}")
    left.result("Were the load steady", steady, name="steady_life", unit="{time_unit}")
    left.result("Change from the base life", f"{life}/base_life-1", style.PERCENT, "life_change")
    text = "Under this load the mean life is {life} {time_unit}, against {base} {time_unit} at the base load."
    sheet.answer(
        sentence(text, life=work.figure(life), base=work.figure("base_life")), "load_answer", lines=1
    )
    reach = work.value("IF(ABS(load_shift)+load_sd>0,ABS(load_shift)+2*load_sd,1)")
    shifts = work.grid(f"-{reach}", reach, CURVE_POINTS)
    chart = Chart(work, "Mean life against load", Axis("Mean load less the base load"), Axis("Mean life"))
    for name, sd, dashed in (("Varying load", "load_sd", False), ("Steady load", "0", True)):
        lives = work.call("LOAD_MEAN_LIFE", *curve, shifts, sd, rows=shifts.rows, optional=True)
        chart.line(name, shifts, lives.area, dashed=dashed)
    chart.points("This load", ["load_shift"], [str(life)], colour=4)
    right.chart(chart)


def _monte_carlo(book: Book, upper: str, lower: str) -> None:
    work = book.work
    sheet = book.sheet(
        "Monte Carlo",
        "The same drift, simulated",
        f"{TRIALS:,} units, each with its own starting value and rate, are followed to the mission time "
        "of the first sheet. The same seeds always give the same draws.",
        [30, 13, 13, 13],
        [80],
    )
    left, right = sheet.panels
    left.heading("Inputs")
    seeds = [
        left.input(f"Seed for the {name}s", f"{name}_seed", seed, rules.COUNT)
        for seed, name in enumerate(("start", "rate"), 1)
    ]
    confidence = left.input("Confidence", "confidence", 0.95, rules.CONFIDENCE, "two-sided")
    work.require(
        "start_seed<>rate_seed", "the seeds must differ, or starts and rates rise and fall together", *seeds
    )
    first, second = (
        work.call("RELIAB_SAMPLE", TRIALS, seed, '"normal"', 0, 1, rows=TRIALS) for seed in seeds
    )

    def start(i: int) -> str:
        return f"start_mean+start_sd*{first[i]}"

    def rate(i: int) -> str:
        return f"rate_mean+rate_sd*{second[i]}"

    values = work.column(
        lambda i: f"{start(i)}+({rate(i)})*mission_time", TRIALS, "value at the mission time"
    )
    simulated = work.call("MC_RELIABILITY", values, lower, upper, confidence)
    left.heading("Share inside the limits")
    left.header("", "Value", "Lower", "Upper")
    left.result("Simulated", simulated.estimate("reliability"), "0.000000", "simulated")
    left.result("Closed form", "reliability", "0.000000")
    left.result("Units outside the limits", simulated.get("failures"), style.WHOLE, "simulated_failures")
    left.heading("The first units")
    table = left.table(TRIALS_SHOWN)
    table.column("Unit", lambda i: f'"Unit {i}"', text=True)
    table.column("Start", start, style.FOUR)
    table.column("Rate", rate)
    table.column("At the end", lambda i: values[i], style.FOUR)
    text = "The simulation gives {p}, between {low} and {high}. The closed form, {exact}, lies {verdict}."
    names = {"p": "simulated", "low": "simulated_lower", "high": "simulated_upper", "exact": "reliability"}
    outside = quoted("outside, as it does by chance now and then: try other seeds")
    verdict = f'IF(AND(reliability>=simulated_lower,reliability<=simulated_upper),"inside",{outside})'
    figures = {field: work.percent(name, 2) for field, name in names.items()}
    sheet.answer(sentence(text, verdict=verdict, **figures), "simulation_answer", lines=1)
    sheet.caution(simulated.get("note"))
    sizes = range(100, TRIALS + 1, 100)
    low, high = work.value(f'IF({lower}="",-1E+307,{lower})'), work.value(f'IF({upper}="",1E+307,{upper})')
    parts = [values.part(0, 0, size) for size in sizes]
    shares = work.column(
        lambda i: f"SUMPRODUCT(({parts[i - 1]}>={low})*({parts[i - 1]}<={high}))/{sizes[i - 1]}", len(sizes)
    )
    chart = Chart(
        work,
        "The estimate as units are added",
        Axis("Units simulated", low=0, high=TRIALS),
        Axis("Share inside", "0.0%", high=1),
    )
    chart.line("Simulated", list(map(str, sizes)), shares)
    chart.line("Closed form", ["0", str(TRIALS)], ["reliability"] * 2, dashed=True)
    right.chart(chart, rows=22)
