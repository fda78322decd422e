"""The chance that a random strength withstands a random stress, and the safety factor that a target needs."""

from xlreliab.templates.kit import Axis, Book, Chart, Panel, Result, Work, quoted, rules, sentence, style

FAMILIES = ("normal", "lognormal", "weibull", "gamma", "logistic", "sev", "uniform")
CV_RATIOS = (0.5, 1, 2, 3)
FACTOR_POINTS = 26
RELIABILITY = "0.00000000"


def draw(book: Book) -> None:
    work = book.work
    sheet = book.sheet(
        "Stress and strength",
        "Stress against strength",
        "How likely is a part to withstand its load when both vary? Enter each as a distribution, a mean and "
        "a standard deviation. The example is made up.",
        [36, 13, 24],
        [80],
    )
    left, right = sheet.panels
    left.heading("Inputs")
    left.input("Unit of stress", "stress_unit", "MPa", rules.TEXT, "for labels only")
    strength = _variable(work, left, "strength", 500, 40)
    stress = _variable(work, left, "stress", 350, 30)
    left.input("Target reliability", "target", 0.9999, rules.HIGH_PROBABILITY)
    overlap = work.call("STRESS_STRENGTH", strength, stress)
    left.heading("As designed")
    left.result("Reliability", overlap.get("reliability"), RELIABILITY, "reliability")
    left.result("Probability of failure", overlap.get("unreliability"), style.SCIENTIFIC, "unreliability")
    left.result(
        "Reliability index", overlap.get("index"), style.THREE, "reliability_index", "z of the reliability"
    )
    left.result(
        "Safety factor", overlap.get("safety_factor"), style.THREE, "safety_factor", "ratio of the means"
    )
    apart = f'IF({overlap.get("margin_3sigma")},"yes","no")'
    left.result("The 3-sigma ranges are apart", apart, style.GENERAL, "margin_3sigma")
    _needed_factor(work, left, stress)
    text = (
        "The reliability is {reliability} (a probability of failure of {failure}) at a safety factor of "
        "{factor}. That {verdict} the target of {goal}."
    )
    figures = {
        "reliability": work.percent("reliability", 2),
        "failure": work.figure("unreliability"),
        "factor": work.figure("safety_factor"),
        "verdict": 'IF(unreliability<=1-target,"meets","misses")',
        "goal": work.percent("target", 6),
    }
    sheet.answer(sentence(text, **figures), "answer", lines=1)
    sheet.caution(
        quoted("A small probability of failure rests on the tails: try another distribution to see how much.")
    )
    right.chart(_densities(work, {"Strength": strength, "Stress": stress}), rows=21)
    _factor_curves(book)


def _variable(work: Work, panel: Panel, name: str, mean: float, sd: float) -> Result:
    label = name.capitalize()
    panel.input(f"{label}: distribution", f"{name}_distribution", "normal", rules.choice(*FAMILIES))
    panel.input(f"{label}: mean", f"{name}_mean", mean, rules.POSITIVE, "{stress_unit}")
    panel.input(f"{label}: standard deviation", f"{name}_sd", sd, rules.POSITIVE, "{stress_unit}")
    return _model(work, f"{name}_distribution", f"{name}_mean", f"{name}_sd/{name}_mean")


def _model(work: Work, distribution: str, mean: str, cv_formula: str) -> Result:
    """The model of that family with this mean and coefficient of variation."""
    cv = work.value(cv_formula, "cv")
    sd, shape = f"{mean}*{cv}", work.call("WEIBULL_SHAPE_FROM_CV", cv)
    parameters = {
        "normal": (mean, sd),
        "lognormal": (f"LN({mean})-LN(1+{cv}^2)/2", f"SQRT(LN(1+{cv}^2))"),
        "weibull": (f"{shape}", f"{mean}/EXP(GAMMALN(1+1/{shape}))"),
        "gamma": (f"1/{cv}^2", f"{mean}*{cv}^2"),
        "logistic": (mean, f"{sd}*SQRT(3)/PI()"),
        "sev": (f"{mean}+0.577215664901533*{sd}*SQRT(6)/PI()", f"{sd}*SQRT(6)/PI()"),
        "uniform": (f"{mean}-SQRT(3)*{sd}", f"{mean}+SQRT(3)*{sd}"),
    }
    chosen = work.value(f"MATCH(TRIM({distribution}),{{{','.join(map(quoted, FAMILIES))}}},0)")
    first, second = (
        work.value(
            f"CHOOSE({chosen},{','.join(parameters[family][place] for family in FAMILIES)})", "parameter"
        )
        for place in (0, 1)
    )
    return work.call("RELIAB_MODEL", distribution, first, second)


def _needed_factor(work: Work, panel: Panel, stress: Result) -> None:
    cvs = "strength_sd/strength_mean", "stress_sd/stress_mean"
    factor = work.call("SAFETY_FACTOR_FOR", "target", *cvs, optional=True)
    panel.heading("To reach the target")
    panel.result("Safety factor needed", factor, style.THREE, "needed_factor", "if both are normal")
    mean = work.value(f"{factor}*stress_mean")
    panel.result("Mean strength needed", mean, name="needed_strength", unit="{stress_unit}, at the same CV")
    scaled = _model(work, "strength_distribution", mean, cvs[0])
    reached = work.call("STRESS_STRENGTH", scaled, stress).get("reliability")
    panel.result("Reliability with that strength", reached, RELIABILITY, "reached", "with your distributions")
    panel.say(f'IF({factor.problem}="","","No factor: "&{factor.problem})', name="factor_note")


def _densities(work: Work, models: dict[str, Result]) -> Chart:
    """Each curve has its own grid, so that a narrow one stays smooth beside a wide one."""
    chart = Chart(work, "Densities of strength and stress", Axis("Stress"), Axis("Density", low=0))
    for name, model in models.items():
        low, high = (work.call("RELIAB_B_LIFE", fraction, model) for fraction in (0.00001, 0.99999))
        grid = work.grid(f"1.02*{low}-0.02*{high}", f"1.02*{high}-0.02*{low}", 121)
        chart.line(
            f"{name}, {{stress_unit}}", grid, work.call("RELIAB_PDF", grid, model, rows=grid.rows).area
        )
    return chart


def _factor_curves(book: Book) -> None:
    work = book.work
    sheet = book.sheet(
        "Safety factor",
        "Reliability against safety factor",
        "For normal strength and stress. The strength keeps its coefficient of variation (CV) from the first "
        "sheet; the stress has each of the shaded multiples of it.",
        [15, 13, 13, 13, 13],
        [80],
    )
    left, right = sheet.panels
    cv = work.value("strength_sd/strength_mean")
    left.heading("The factor that the target needs")
    cases = left.table(len(CV_RATIOS), header_rows=2)
    ratios = cases.input("Stress CV over strength CV", "cv_ratios", CV_RATIOS, rules.NON_NEGATIVE)
    cases.column("Strength CV", lambda _: cv, style.THREE)
    stress_cvs = work.column(lambda i: f"IF(ISNUMBER({ratios[i]}),{ratios[i]}*{cv},NA())", ratios.rows)
    cases.column("Stress CV", stress_cvs, style.THREE)
    cases.column("Target", lambda _: "target", rules.HIGH_PROBABILITY.number_format)
    needed = work.call("SAFETY_FACTOR_FOR", "target", cv, stress_cvs, rows=ratios.rows, optional=True)
    cases.column("Factor needed", needed.area, style.THREE, "needed_factors")
    left.heading("Reliability at each factor")
    left.input("Largest factor", "largest_factor", 2.25, rules.Rule("a number above 1", 1, strict=True))
    table = left.table(FACTOR_POINTS)
    factors = table.column(
        "Safety factor", work.grid(1, "largest_factor", FACTOR_POINTS), style.TWO, "factors"
    )
    whole = Chart(
        work, "Reliability", Axis("Safety factor", "0.0#", low=1), Axis("Reliability", "0%", 0.5, 1)
    )
    tail = Chart(
        work,
        "Probability of failure",
        Axis("Safety factor", "0.0#", low=1),
        Axis("Logarithmic scale", "0E+00", 1e-8, 1, log=True),
    )
    for number, (ratio, stress_cv) in enumerate(zip(ratios, stress_cvs, strict=True), 1):
        curve = work.call(
            "SAFETY_FACTOR_PT",
            factors,
            cv,
            stress_cv,
            rows=factors.rows,
            when=f"{stress_cv}>=0",
            optional=True,
        )
        name = f'="CV ratio "&{ratio}'
        column = table.column(name, curve.area, RELIABILITY, f"reliabilities_{number}")
        whole.line(name, factors, column)
        tail.line(name, factors, [f"1-{cell}" for cell in column])
    right.chart(whole, rows=18)
    right.chart(tail, rows=18)
    own = work.call("SAFETY_FACTOR_FOR", "target", cv, "stress_sd/stress_mean")
    text = "At your own CV ratio of {ratio}, a reliability of {goal} needs a safety factor of {factor}."
    ratio = work.figure(f"stress_sd/stress_mean/{cv}")
    sheet.answer(
        sentence(text, ratio=ratio, goal=work.percent("target", 6), factor=work.figure(own)),
        "factor_answer",
        1,
    )
