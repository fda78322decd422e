"""Probability paper whose scales follow the data and the chosen distribution.

No application has a probability axis, and none lets a cell choose an axis' limits. So both axes are fixed
from 0 to 1 and hidden, points are scaled to that square, and each grid line is a series that shows its name.
"""

from typing import Any

from xlreliab.templates.kit import style
from xlreliab.templates.kit.charts import FONT, Axis, Chart, Values
from xlreliab.templates.kit.formulas import Area, significant
from xlreliab.templates.kit.work import Work

_MAJOR = (0.000001, 0.00001, 0.0001, 0.001, 0.01, 0.1, 0.5, 0.9, 0.999)
_LEVELS = tuple(sorted((*_MAJOR, 0.002, 0.005, 0.02, 0.05, 0.2, 0.3, 0.7, 0.99)))
_TIME_TICKS = 11
_MARGINS = {"left": 72, "right": 30, "top": 36, "bottom": 74}


class Paper(Chart):
    """The share failed against time, with the observed `times` and `shares` as its first series.

    `distribution` is a formula for a distribution's name. Add curves with `line`, as times and shares failed.
    """

    def __init__(
        self, work: Work, title: str, time_title: str, distribution: str, times: Values, shares: Values
    ) -> None:
        super().__init__(work, title, Axis(time_title, low=0, high=1), Axis("Share failed", low=0, high=1))
        name = work.value(f"LOWER(TRIM({distribution}))", "paper")
        self._is_log = work.value(f'NOT(OR({name}="normal",{name}="logistic",{name}="sev"))')
        self._kind = work.value(f'IF(RIGHT({name},6)="normal",1,IF(RIGHT({name},8)="logistic",2,3))')
        xs, ys = self._thinned(times, shares, power=3)
        self._ticks, self._step, self._end = self._time_ticks(*self._extremes(xs))
        self._left, self._right = (work.value(self._across(end)) for end in (self._ticks[1], self._end))
        self._low, self._high = self._share_limits(*self._extremes(ys))
        self._bottom, self._top = (work.value(self._up(end)) for end in (self._low, self._high))
        self._rule_paper()
        self.points("Observed", xs, ys)

    def times(self, rows: int = 25) -> Area:
        """Times spread evenly across the paper, to compute a curve at."""
        even = self._work.grid(self._left, self._right, rows)
        return self._work.column(lambda i: f"IF({self._is_log},EXP({even[i]}),{even[i]})", rows, "time")

    def draw(self, width: int, height: int) -> Any:
        chart = super().draw(width, height)
        bare = {"label_position": "none", "major_tick_mark": "none", "major_gridlines": {"visible": False}}
        chart.set_x_axis(self._x.options() | bare | {"name_layout": {"x": 0.47, "y": 1 - 50 / height}})
        chart.set_y_axis(self._y.options() | bare | {"name_layout": {"x": 8 / width, "y": 0.36}})
        layout = {
            "x": _MARGINS["left"] / width,
            "y": _MARGINS["top"] / height,
            "width": 1 - (_MARGINS["left"] + _MARGINS["right"]) / width,
            "height": 1 - (_MARGINS["top"] + _MARGINS["bottom"]) / height,
        }
        chart.set_plotarea({"layout": layout})
        return chart

    def _feed(self, x: Values, y: Values) -> tuple[Area, Area]:
        pairs = list(zip(*self._thinned(x, y), strict=True))
        xs = self._work.column(lambda i: self._scaled_time(pairs[i - 1][0]), len(pairs), "paper x")
        ys = self._work.column(lambda i: self._scaled_share(pairs[i - 1][1]), len(pairs), "paper y")
        return super()._feed(xs, ys)

    def _across(self, time: str) -> str:
        return f"IF({self._is_log},LN({time}),{time})"

    def _up(self, share: object) -> str:
        return f"CHOOSE({self._kind},NORMSINV({share}),LN({share}/(1-{share})),LN(-LN(1-{share})))"

    def _scaled_time(self, time: str) -> str:
        return f"IF(ISNUMBER({time}),({self._across(time)}-{self._left})/({self._right}-{self._left}),NA())"

    def _scaled_share(self, share: object) -> str:
        scaled = f"({self._up(f'({share})')}-{self._bottom})/({self._top}-{self._bottom})"
        return f"IF(ISNUMBER({share}),IFERROR({scaled},NA()),NA())"

    def _extremes(self, cells: list[str]) -> tuple[str, str]:
        numbers = self._work.column(lambda i: f'IF(ISNUMBER({cells[i - 1]}),{cells[i - 1]},"")', len(cells))
        least, most = (
            self._work.value(f"IF(COUNT({numbers})>0,{end}({numbers}),NA())") for end in ("MIN", "MAX")
        )
        return least, most

    def _share_limits(self, least: str, most: str) -> tuple[str, str]:
        """The grid lines next beyond the points, with room above for the curve to run on."""
        levels = self._work.column(lambda i: f"{_LEVELS[i - 1]:f}", len(_LEVELS), "grid levels")
        reach = self._work.value(f"MIN(2*{most},(1+{most})/2)")
        low = f"IFERROR(INDEX({levels},MATCH({least},{levels},1)),{least})"
        high = f"IFERROR(INDEX({levels},MATCH({reach},{levels},1)+1),{reach})"
        return self._work.value(low), self._work.value(high)

    def _time_ticks(self, least: str, most: str) -> tuple[Area, str, str]:
        """Round times that span the data: even steps, or 1, 2, 5, 10…, or powers of ten.

        Returns them, a formula for the even step (0 for the other kinds), and the last one needed.
        """
        value, spaces = self._work.value, _TIME_TICKS - 1
        even_spaces = f"IF(AND({self._is_log},{most}>1.5*{least}),4,6)"  # a log axis crowds its last labels
        rough = value(f"IF({most}>{least},{most}-{least},MAX(ABS({most}),1E-300))/{even_spaces}")
        unit = value(f"10^INT(LOG10({rough}))")
        even = value(f"{unit}*IF({rough}>5*{unit},10,IF({rough}>2*{unit},5,IF({rough}>{unit},2,1)))")
        step = value(f"IF(AND({self._is_log},OR({most}>=4*{least},{even}>{least})),0,{even})")
        decade = value(f"INT(LOG10({least}))")
        first = value(f"3*{decade}+({least}>=2*10^{decade})+({least}>=5*10^{decade})")
        fine = value(f"{_one_two_five(f'({first}+{spaces})')}>={most}")
        stride = value(f"ROUNDUP((LOG10({most})-{decade})/{spaces},0)")

        def tick(i: int) -> str:
            uneven = f"IF({fine},{_one_two_five(f'({first}+{i - 1})')},10^({decade}+{stride}*{i - 1}))"
            return f"IF({step}>0,(INT({least}/{step})+{i - 1})*{step},{uneven})"

        ticks = self._work.column(tick, _TIME_TICKS, "grid times")
        return (
            ticks,
            step,
            value(f"INDEX({ticks},MIN({_TIME_TICKS},MAX(2,SUMPRODUCT(({ticks}<{most})*1)+1)))"),
        )

    def _rule_paper(self) -> None:
        value = self._work.value
        for i in range(1, _TIME_TICKS + 1):
            time = self._ticks[i]
            place = value(f"IF({time}<={self._end},{self._scaled_time(time)},NA())")
            stepped = f"FIXED({time},MAX(0,-INT(LOG10({self._step})+0.01)))"
            label = f"IF(AND({self._step}>0.00001,ABS({time})<1E+12),{stepped},{significant(time, 1)})"
            self._grid_line(label, [place, place], ["0", "1"], "below")
        roomy = value(f"{self._low}>=0.001")
        for level in _LEVELS:
            share = f"{level:f}"
            shown = f"AND({share}>={self._low},{share}<={self._high},{'TRUE' if level in _MAJOR else roomy})"
            place = value(f"IF({shown},{self._scaled_share(share)},NA())")
            decimals = len(f"{100 * level:f}".rstrip("0").partition(".")[2])
            self._grid_line(f'FIXED(100*{share},{decimals})&"%"', ["0", "1"], [place, place], "left")

    def _grid_line(self, label: str, x: list[str], y: list[str], side: str) -> None:
        xs, ys = super()._feed(x, y)
        name = self._work.value(f'IF(ISNUMBER({ys[1]}),{label},"")', "grid label")
        labels = {
            "series_name": True,
            "position": side,
            "font": FONT | {"color": style.GREY},
            "custom": [None, {"delete": True}],
        }
        look = {
            "line": {"color": style.RULE, "width": 0.5},
            "marker": {"type": "none"},
            "data_labels": labels,
        }
        self._series.append(self._entry("", xs, ys) | look | {"name": f"={name}"})


def _one_two_five(index: str) -> str:
    return f"10^INT({index}/3)*CHOOSE(MOD({index},3)+1,1,2,5)"
