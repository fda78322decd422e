"""The built-in functions that the engine computes, by signature."""

from collections.abc import Iterator, Sequence
from functools import partial

from xlreliab.cells.values import Value
from xlreliab.hosts.headless.builtins.declaration import builtin
from xlreliab.hosts.headless.operands import CannotEvaluateError, Lambda, Omitted, Operand, Ref, Refs
from xlreliab.hosts.headless.scope import Scope
from xlreliab.hosts.headless.window import is_open, trimmed

_NAMES = {
    "n": """ABS ACOS ACOSH ACOT ACOTH ASIN ASINH ATAN ATANH COS COSH COT COTH CSC CSCH SEC SECH SIN SINH TAN
        TANH DEGREES RADIANS EVEN ODD EXP FACT FACTDOUBLE FISHER FISHERINV INT LN LOG10 SIGN SQRT SQRTPI
        ISEVEN ISODD CHAR UNICHAR DAY MONTH YEAR HOUR MINUTE SECOND ISOWEEKNUM ERFC ERF.PRECISE ERFC.PRECISE
        GAMMA GAMMALN GAMMALN.PRECISE GAUSS PHI NORMSDIST NORMSINV NORM.S.INV""",
    "nn": """ATAN2 COMBIN COMBINA PERMUT MOD MROUND QUOTIENT POWER ROUND ROUNDDOWN ROUNDUP CEILING FLOOR EDATE
        EOMONTH DAYS EFFECT NOMINAL DOLLARDE DOLLARFR BITAND BITOR BITXOR BITLSHIFT BITRSHIFT BESSELI BESSELJ
        BESSELK BESSELY CHIDIST CHIINV CHISQ.DIST.RT CHISQ.INV CHISQ.INV.RT T.DIST.2T T.DIST.RT T.INV T.INV.2T
        TINV""",
    "n?n": """LOG TRUNC CEILING.PRECISE FLOOR.PRECISE ISO.CEILING WEEKDAY WEEKNUM DELTA GESTEP ERF ROMAN
        DEC2BIN DEC2HEX DEC2OCT DOLLAR NORM.S.DIST""",
    "n?nn": "CEILING.MATH FLOOR.MATH",
    "nnn": """DATE TIME SLN STANDARDIZE RRI PDURATION TBILLEQ TBILLPRICE TBILLYIELD NORM.INV NORMINV
        LOGNORM.INV LOGINV LOGNORMDIST GAMMA.INV GAMMAINV F.INV F.INV.RT FINV FDIST F.DIST.RT TDIST T.DIST
        CHISQ.DIST EXPON.DIST EXPONDIST POISSON POISSON.DIST BINOM.INV CRITBINOM NEGBINOMDIST CONFIDENCE
        CONFIDENCE.NORM CONFIDENCE.T""",
    "nnnn": """SYD ISPMT NORM.DIST NORMDIST LOGNORM.DIST GAMMA.DIST GAMMADIST WEIBULL WEIBULL.DIST F.DIST
        BINOM.DIST BINOMDIST NEGBINOM.DIST HYPGEOMDIST""",
    "nn?n": "YEARFRAC DAYS360 BASE",
    "nnn?nnn": """PV FV PMT NPER RATE IPMT PPMT DB DDB CUMIPMT CUMPRINC BETADIST BETAINV BETA.DIST BETA.INV
        HYPGEOM.DIST""",
    "t": "CLEAN CODE UNICODE LEN LOWER UPPER PROPER TRIM ARABIC DATEVALUE TIMEVALUE BIN2DEC HEX2DEC OCT2DEC",
    "t?n": "LEFT RIGHT BIN2HEX BIN2OCT HEX2BIN HEX2OCT OCT2BIN OCT2HEX",
    "tn": "REPT DECIMAL",
    "tnn": "MID",
    "tnnt": "REPLACE",
    "tt": "EXACT",
    "tt?n": "FIND SEARCH",
    "ttt?n": "SUBSTITUTE",
    "t?tt": "NUMBERVALUE",
    "v": "VALUE",
    "ntt": "CONVERT",
    "nnt": "DATEDIF",
    "nn?nbt": "ADDRESS",
    "": "PI",
    "|r": """SUM SUMSQ PRODUCT AVERAGE AVERAGEA COUNT COUNTA MAX MAXA MIN MINA MEDIAN MODE MODE.SNGL MODE.MULT
        STDEV STDEV.S STDEV.P STDEVP STDEVA STDEVPA VAR VAR.S VAR.P VARP VARA VARPA DEVSQ AVEDEV GEOMEAN
        HARMEAN KURT SKEW SKEW.P GCD LCM MULTINOMIAL AND OR XOR SUMPRODUCT""",
    "rr": """CORREL PEARSON RSQ SLOPE INTERCEPT STEYX COVAR COVARIANCE.P COVARIANCE.S SUMX2MY2 SUMX2PY2
        SUMXMY2 FREQUENCY FTEST F.TEST CHITEST CHISQ.TEST""",
    "rn": "LARGE SMALL PERCENTILE PERCENTILE.INC PERCENTILE.EXC QUARTILE QUARTILE.INC QUARTILE.EXC TRIMMEAN",
    "rn?n": "PERCENTRANK PERCENTRANK.INC PERCENTRANK.EXC ZTEST Z.TEST",
    "nr?n": "RANK RANK.EQ RANK.AVG",
    "nrr": "FORECAST FORECAST.LINEAR XNPV",
    "rrnn": "TTEST T.TEST",
    "r?rbb": "LINEST LOGEST",
    "r?rrb": "TREND GROWTH",
    "n|r": "NPV",
    "r?n": "IRR",
    "rnn": "MIRR",
    "rr?n": "XIRR",
    "nnnr": "SERIESSUM",
    "nn?r": "NETWORKDAYS WORKDAY",
    "nn?vr": "NETWORKDAYS.INTL WORKDAY.INTL",
    "rvr": "DAVERAGE DCOUNT DCOUNTA DGET DMAX DMIN DPRODUCT DSTDEV DSTDEVP DSUM DVAR DVARP",
    "r": "COUNTBLANK",
    "|re": "COUNTIF COUNTIFS",
    "re?r": "SUMIF AVERAGEIF",
    "r|re": "SUMIFS AVERAGEIFS MAXIFS MINIFS",
    "vrn?b": "VLOOKUP HLOOKUP",
    "vr?n": "MATCH",
    "vr?nn": "XMATCH",
    "vr?r": "LOOKUP",
    "vrr?rnn": "XLOOKUP",
    "a": "TRANSPOSE",
    "n?nnn": "SEQUENCE",
    "aa?r": "FILTER",
    "a?rrb": "SORT",
    "a?bb": "UNIQUE",
    "a?nn": "TAKE DROP",
    "|a": "HSTACK VSTACK SORTBY CHOOSECOLS CHOOSEROWS",
}


def delegate(name: str, scope: Scope, *arguments: Operand) -> Value:
    """The engine's result. Whole columns are cut to one length, which is that of any array beside them."""
    store, flat = scope.context.store, list(_separated(arguments))
    if any(map(is_open, flat)) and name not in ("COUNTBLANK", "COUNTIF", "COUNTIFS"):
        if any(isinstance(argument, list) for argument in flat):
            flat = [
                scope.attempt.window.clip(each, store) if isinstance(each, Ref) else each for each in flat
            ]
        else:
            flat = list(_separated(trimmed(flat, store)))
    return scope.context.engine.call(name, flat)


def _separated(arguments: Sequence[Operand]) -> Iterator[Value | Ref | Omitted]:
    for argument in arguments:
        if isinstance(argument, Lambda):
            raise CannotEvaluateError("a LAMBDA is given where a value is expected")
        yield from argument.parts if isinstance(argument, Refs) else [argument]


for _signature, _names in _NAMES.items():
    for _name in _names.split():
        builtin(_name, _signature)(partial(delegate, _name))
