"""The sheets of the life_data workbook."""

from xlreliab.core.models import FITTED
from xlreliab.templates.kit import (
    Area,
    Axis,
    Book,
    Chart,
    Panel,
    Paper,
    Result,
    quoted,
    rules,
    sentence,
    style,
)
from xlreliab.templates.life_analysis import verdicts
from xlreliab.templates.life_analysis.study import Inputs, Study

B_FRACTIONS = (0.001, 0.01, 0.05, 0.1, 0.2, 0.5, 0.9)
_CURVE_POINTS = 20
_PRINTED_ROWS = 200
_PARTS = ("value", "lower", "upper")
_IN_UNITS = 'IF(time_unit="",""," "&time_unit)'


def draw_analysis(book: Book, title: str, purpose: str, inputs: Inputs, caution: str = "") -> None:
    """Add the sheets. `caution` is fixed text to show before the fit's own cautions."""
    data_widths = [9, 6.5, 6.5, 7.5, 6.5] + [7.5] * bool(inputs.file_rows)
    sheet = book.sheet("Life data", title, purpose, data_widths, [28, 11, 11, 11], [64])
    left, middle, right = sheet.panels
    study = Study(book.work, left, middle, inputs)
    if len(inputs.times) > _PRINTED_ROWS:
        left.row = study.data.row + _PRINTED_ROWS + 1
    _life(middle, study)
    _parameters(middle, study)
    _as_read(middle, study)
    sheet.answer(_answer(study), "answer")
    note = study.either(study.fit.get("note"), study.bayes.get("note"))
    sheet.caution(f"{quoted(caution)}&{note}", "cautions", 2)
    _comparison(book, study)
    charts = [_probability_plot(study), _lives(book, study, inputs)]
    for chart in charts if "F" in inputs.status else reversed(charts):
        right.chart(chart, rows=17)
    placed = "For the points and steps, each failure stands at the inspection that found it, so they may lag the fit."
    near = "Points near the line support the fit. A bend suggests more than one way of failing."
    right.say(f"IF({study.has_intervals},{quoted(placed)},{quoted(near)})")


def _labelled(text: str) -> str:
    """A formula for a label followed by the unit of time, if there is one."""
    return f'{quoted(text)}&IF(time_unit="","",", "&time_unit)'


def _life(panel: Panel, study: Study) -> None:
    fit, bayes = study.fit, study.bayes
    panel.heading("Life")
    panel.result(
        "Distribution used",
        study.either(fit.get("distribution"), '"weibull"'),
        style.GENERAL,
        "distribution_used",
    )
    panel.header("", "Estimate", "Lower", "Upper")
    for label, row, name in (
        ("B10 life (10% failed)", "b10", "b10_life"),
        ("Mean life", "mean", "mean_life"),
    ):
        panel.result(label, list(map(study.either, fit.estimate(row), bayes.estimate(row))), name=name)
    floor = study.bounds("LIFE_B_BOUNDS", 0.1, 1, sides=1).column("lower")[1]
    least = study.either(floor, bayes.get("b10", "lower"))
    panel.result("B10 is at least (one-sided)", least, name="b10_at_least", unit="{time_unit}")
    panel.result("Weibull shape", list(map(study.either, study.weibull.estimate("shape"))), name="shape")
    meaning = sentence(
        "The shape means {meaning}: {explanation}.",
        meaning=study.meaning,
        explanation=verdicts.explanation_formula(study.meaning),
    )
    unknown = sentence(
        "There are too few failures to tell the shape: {why}.",
        why=verdicts.explanation_formula(study.meaning),
    )
    panel.say(f"IF({study.meaning}={quoted(verdicts.TOO_FEW)},{unknown},{meaning})", name="shape_meaning")


def _parameters(panel: Panel, study: Study) -> None:
    panel.heading("Parameters")
    name = study.distribution
    table = panel.table(3, count=study.either(f'2+({name}="weibull3")-({name}="exponential")', "2"))

    def cell(row: int, column: int) -> str:
        found = study.either(
            *(result.area.part(1 + row, column, 1).address for result in (study.fit, study.bayes))
        )
        return f'IF({found}="",NA(),{found})'

    table.column("", lambda i: cell(i, 0), style.GENERAL, "parameter_names", text=True)
    for across, (header, suffix) in enumerate(
        (("Estimate", ""), ("Lower", "_lower"), ("Upper", "_upper")), 1
    ):
        table.column(header, lambda i, across=across: cell(i, across), name=f"parameters{suffix}")  # type: ignore[misc]


def _as_read(panel: Panel, study: Study) -> None:
    panel.heading("How the data were read")
    panel.result("Failures", study.failures, style.WHOLE, "failures")
    panel.result("Suspensions", study.suspensions, style.WHOLE, "suspensions")
    panel.result("Rows with a last good inspection", "COUNT(last_ok)", style.WHOLE, "interval_rows")
    panel.result("Rows not watched from new", 'COUNTIF(entry,">0")', style.WHOLE, "late_rows")
    kind = study.either(study.fit.get("bounds"), '"WeiBayes"')
    panel.result("Bounds used", kind, style.GENERAL, "bounds_used")
    panel.note(
        "Lower and Upper form a two-sided interval; with an assumed shape, Lower is one-sided. Messages count the header of the data as row 1."
    )


def _answer(study: Study) -> str:
    work, fit = study.work, study.fit
    shared = {
        "confidence": work.percent(study.confidence, 3),
        "least": work.figure("b10_at_least"),
        "unit": work.value(_IN_UNITS),
    }
    mean = sentence("; the mean life is {mean}{unit}", mean=work.figure(fit.get("mean")), **shared)
    floor = sentence(" (with {confidence} confidence, not before {least}{unit})", **shared)
    shape = sentence(" Weibull shape {value}: {meaning}.", value=work.figure("shape"), meaning=study.meaning)
    fitted = sentence(
        "By the {name} fit, 10% of units fail by {b10}{unit}{floor}{mean}.{shape}",
        name=f'SUBSTITUTE({fit.get("distribution")},"weibull","Weibull")',
        b10=work.figure(fit.get("b10")),
        floor=f'IFERROR({floor},"")',
        mean=f'IFERROR({mean},"")',
        shape=f'IFERROR({shape},"")',
        **shared,
    )
    assumed = sentence(
        "{cause}, so there are only lower bounds. If the Weibull shape is {assumed_shape}, then with "
        "{confidence} confidence B10 is at least {least}{unit} and the mean life at least {mean}{unit}.",
        cause=f'IF({study.failures}=0,"No unit has failed","The failures cannot show the shape")',
        mean=work.figure(study.bayes.get("mean", "lower")),
        **shared,
    )
    return study.either(fitted, assumed)


def _probability_plot(study: Study) -> Paper:
    paper = Paper(study.work, "Probability plot", "Time", study.distribution, *study.observed())
    times = paper.times()
    band = study.bounds("LIFE_PT_BOUNDS", times, times.rows)
    value, lower, upper = ([f"1-{band.column(part)[i]}" for i in range(1, times.rows + 1)] for part in _PARTS)
    paper.line("Fit", times, value, colour=1)
    paper.line("Two-sided interval", times, lower, colour=5, dashed=True)
    paper.line("", times, upper, colour=5, dashed=True)
    return paper


def _comparison(book: Book, study: Study) -> None:
    sheet = book.sheet(
        "Compare",
        "Which distribution fits best?",
        "Every distribution is fitted by maximum likelihood and ranked by AICc, lowest first. "
        "Support is the Akaike weight: a distribution's share of the evidence among those ranked.",
        [14, 6, 13, 12, 10, 12, 9, 74],
    )
    (panel,), work, result = sheet.panels, book.work, study.comparison
    panel.heading("Ranking")
    table = panel.table(len(FITTED), count=result.count)
    aicc = result.column("aicc")
    table.column("Distribution", result.column("distribution"), style.GENERAL, "compared", text=True)
    table.column("Rank", result.column("rank"), style.WHOLE)
    table.column("Log-likelihood", result.column("loglik"), style.TWO, "compared_loglik")
    table.column("AICc", aicc, style.TWO, "compared_aicc")
    table.column("Above best", lambda i: f"{aicc[i]}-{aicc[1]}", style.TWO)
    table.column("BIC", result.column("bic"), style.TWO)
    table.column("Support", result.column("weight"), style.PERCENT)
    table.column("Note", lambda i: f'{result.column("note")[i]}&""', style.GENERAL, text=True)
    panel.take()
    panel.note(
        f'"auto" keeps Weibull unless there are at least {verdicts.FAILURES_TO_CHOOSE} failures and another '
        f"distribution's AICc is lower by more than {verdicts.CLEAR_LEAD}. A small lead is often chance. The ranking "
        "says which fits best, not that any fits well: look at the probability plot too."
    )
    leader = result.column("distribution")[1]
    lead = work.value(f'FIXED(VLOOKUP("weibull",{result},4,FALSE)-{aicc[1]},1)')
    text = "{leader} ranks first, with an AICc {lead} below Weibull's: {verdict}."
    verdict = f'IF({study.preferred}="weibull","not enough to prefer it","it is clearly better")'
    other = sentence(text, leader=leader, lead=lead, verdict=verdict)
    ranked = f'IF({leader}="weibull","Weibull ranks first.",IFERROR({other},"Weibull cannot be ranked on these data."))'
    sheet.answer(
        f'IF({result.problem}="",{ranked},"Nothing to compare: "&{result.problem}&".")', "comparison", 1
    )


def _lives(book: Book, study: Study, inputs: Inputs) -> Chart:
    """Add the sheet of B-lives and P(t), and return the chart of P(t)."""
    sheet = book.sheet(
        "Lives",
        "B-lives and reliability",
        "The age by which a share of the units has failed, and the share that outlasts an age. "
        "Beyond the longest time in the data, these are forecasts.",
        [18, 12, 12, 12],
        [14, 11, 11, 11, 13],
    )
    (left, right), work = sheet.panels, book.work
    scale = work.value(study.bayes.get("scale", "lower"))
    _b_lives(left, study, scale)
    left.heading("One mission")
    left.input(
        "Mission time", "mission_time", inputs.mission_time, rules.POSITIVE, "{time_unit}", optional=True
    )
    mission = study.bounds("LIFE_PT_BOUNDS", "mission_time", 1, when='mission_time<>""')
    left.header("", "Estimate", "Lower", "Upper")
    figures = _with_floor(
        study, mission, 1, f'IF(mission_time="",NA(),EXP(-((mission_time/{scale})^assumed_shape)))'
    )
    left.result("P(t)", figures, style.FOUR, "mission_reliability")
    value, lower, upper = (
        work.percent(f"mission_reliability{suffix}") for suffix in ("", "_lower", "_upper")
    )
    ending = sentence(" of units outlast {time}{unit}", time=work.figure("mission_time"), unit=_IN_UNITS)
    said = study.either(
        f'{value}&{ending}&IFERROR(" ("&{lower}&" to "&{upper}&")","")&"."',
        f'"At least "&{lower}&{ending}&"."',
    )
    sheet.answer(
        f'IF(mission_time="","Enter a mission time to see the share of units that outlast it.",{said})',
        lines=1,
    )
    return _survival(right, study, scale)


def _with_floor(study: Study, result: Result, row: int, floor: str) -> list[str]:
    """A row's value and bounds, or with an assumed shape just its lower bound `floor`."""
    cells = (result.column(part)[row] for part in _PARTS)
    return list(map(study.either, (f'IF({cell}="",NA(),{cell})' for cell in cells), ("NA()", floor, "NA()")))


def _b_lives(panel: Panel, study: Study, scale: str) -> None:
    panel.heading("B-lives")
    table = panel.table(len(B_FRACTIONS))
    fractions = table.input("Share failed", "b_fractions", B_FRACTIONS, rules.PROBABILITY)
    filled = study.work.column(
        lambda i: f'IF({fractions[i]}="",0.5,{fractions[i]})', fractions.rows, "fractions"
    )
    result = study.bounds("LIFE_B_BOUNDS", filled, fractions.rows)
    rows = [
        _with_floor(study, result, i, f"{scale}*(-LN(1-{fractions[i]}))^(1/assumed_shape)")
        for i in range(1, fractions.rows + 1)
    ]
    for across, (header, name) in enumerate(
        ((f"={_labelled('Life')}", ""), ("Lower", "_lower"), ("Upper", "_upper"))
    ):
        cells = [f'IF({fractions[i]}="","",{row[across]})' for i, row in enumerate(rows, 1)]
        table.column(header, lambda i, cells=cells: cells[i - 1], name=f"b_lives{name}")  # type: ignore[misc]
    panel.say(f'IF({result.problem}="","","No B-lives: "&{result.problem})', rows=1)


def _survival(panel: Panel, study: Study, scale: str) -> Chart:
    work, steps = study.work, study.kaplan_meier
    panel.heading("P(t): the share still working")
    panel.input("Last time", "horizon", None, rules.POSITIVE, "empty: a little past the data", optional=True)
    longest = work.value(f"MAX(MAX(times),IFERROR(INDEX({steps.column('time')},MAX(1,{steps.count})),0))")
    rough = work.value(f"1.05*{longest}/{_CURVE_POINTS}")
    step = work.value(f'IF(horizon="",ROUNDUP({rough},1-INT(LOG10({rough}))),horizon/{_CURVE_POINTS})')
    grid = work.column(lambda i: f"{step}*{i - 1}", _CURVE_POINTS + 1, "time")
    result = study.bounds("LIFE_PT_BOUNDS", grid, grid.rows)
    rows = [
        _with_floor(study, result, i, f"EXP(-(({grid[i]}/{scale})^assumed_shape))")
        for i in range(1, grid.rows + 1)
    ]
    table = panel.table(grid.rows)
    times = table.column(f"={_labelled('Time')}", grid, style.GENERAL, "curve_time")
    value, lower, upper = (
        table.column(
            header, work.column(lambda i, n=across: rows[i - 1][n], grid.rows), style.FOUR, f"curve_{name}"
        )  # type: ignore[misc]
        for across, (header, name) in enumerate(
            (("P(t)", "reliability"), ("Lower", "lower"), ("Upper", "upper"))
        )
    )
    table.column(
        "Kaplan-Meier", lambda i: _step_at(steps, grid[i], longest), style.FOUR, "curve_kaplan_meier"
    )
    chart = Chart(
        work, "Kaplan-Meier against the fit", Axis("Time", low=0), Axis("Share working", "0%", 0, 1)
    )
    chart.steps("Kaplan-Meier", *_staircase(study, longest), colour=0)
    chart.line("Fit", times, value, colour=1)
    chart.line("Bounds", times, lower, colour=5, dashed=True)
    chart.line("", times, upper, colour=5, dashed=True)
    return chart


def _step_at(steps: Result, time: str, longest: str) -> str:
    times = steps.column("time")
    passed = f'COUNTIF({times},"<="&{time})'
    return f"IF(OR({time}>{longest},{steps.count}=0),NA(),IF({passed}=0,1,INDEX({steps.column('survival')},{passed})))"


def _staircase(study: Study, longest: str, corners: int = 200) -> tuple[Area, Area]:
    """Kaplan-Meier from age 0 to the longest time, with its steps thinned evenly."""
    work, steps = study.work, study.kaplan_meier
    places = work.column(
        lambda i: f"MIN({steps.count},{i}+ROUND(MAX(0,{steps.count}-{corners})*{i - 1}/{corners - 1},0))",
        corners,
    )

    def column(header: str, first: str, last: str) -> Area:
        cells = [first, *(f"INDEX({steps.column(header)},{places[i]})" for i in range(1, corners + 1)), last]
        return work.column(lambda i: f"IF({steps.count}=0,NA(),{cells[i - 1]})", len(cells), header)

    return column("time", "0", longest), column(
        "survival", "1", f"INDEX({steps.column('survival')},{steps.count})"
    )
