"""The words that people use for statuses, missing values and column headers, in English and Russian."""

import re
from enum import Enum

from xlreliab.cells.numbers import is_near_number, is_number, readings
from xlreliab.cells.values import Cell


def normalize(text: str) -> str:
    """Lower case, with each run of punctuation and spaces as one space."""
    return " ".join(re.findall(r"[^\W_]+", text.casefold().replace("ё", "е")))


def _phrases(listing: str) -> frozenset[str]:
    return frozenset(normalize(phrase) for phrase in listing.split(","))


class Status(Enum):
    """What one status cell says. What YES and NO mean depends on the header above them."""

    FAILED = "failed"
    SUSPENDED = "suspended"
    YES = "yes"
    NO = "no"


_STATUS_WORDS = {
    word: status
    for status, listing in {
        Status.FAILED: "f, fail, fails, failed, failure, failures, broken, broke, dead, died, event, "
        "uncensored, отказ, отказы, отказал, отказала, отказало, отказали, отказавший, отк, поломка, "
        "сломан, неисправен, неисправна, неисправно, вышел из строя",
        # The lone "с" here is the Cyrillic letter, which looks the same as the Latin one.
        Status.SUSPENDED: "s, c, с, susp, suspend, suspended, suspension, suspensions, cens, censored, "
        "right, right censored, rc, running, still running, survived, survivor, surviving, alive, working, "
        "operating, in service, ok, unfailed, not failed, no failure, runout, run out, приостановка, "
        "приостановки, приостановлен, приостановлена, приостановлено, приост, цензурирование, цензурировано, "
        "цензурирован, цензурирована, цензурированный, цензура, ценз, работает, в работе, в эксплуатации, "
        "исправен, исправна, исправно, работоспособен, без отказа, нет отказа, не отказал",
        Status.YES: "true, yes, y, истина, да",
        Status.NO: "false, no, n, ложь, нет",
    }.items()
    for word in _phrases(listing)
}
_MISSING = _phrases(
    "n/a, na, n.d., nan, null, none, nil, missing, unknown, no data, not available, tbd, inf, infinity, "
    "н/д, нд, н/а, нет данных, неизвестно, пусто, отсутствует"
)


def status_of(cell: Cell) -> Status | None:
    """The status in a cell, or `None` if it holds none."""
    if isinstance(cell, str):
        if not is_number(cell):
            return _STATUS_WORDS.get(normalize(cell)) if "?" not in cell else None
        point, comma = readings(cell)
        cell = comma if point is None else point
    if isinstance(cell, int | float) and cell in (0, 1):
        return Status.YES if cell else Status.NO
    return None


def is_missing(text: str) -> bool:
    """Whether the text stands for a missing value: `n/a`, `н/д`, a dash, a question mark."""
    words = normalize(text)
    return words in _MISSING or (not words and text.strip() not in ("#", "%"))


def is_label(cell: Cell) -> bool:
    """Whether a cell can be a header: text that is no number, near-number or missing value."""
    return isinstance(cell, str) and not (is_number(cell) or is_near_number(cell) or is_missing(cell))


_FAILURE_STEM = (
    r"\b(?:fail|uncensor|non ?censor|not censor|event|dead|broke|отказ|неиспр|поломк|событ|нецензур)"
)
_SUSPENSION_STEM = (
    r"\b(?:censored|suspend|suspension|susp\b|surviv|running|alive|working|in service|ok\b|unfailed|run ?out"
    r"|not? fail|приост|цензурирован(?!и)|исправ|работает|работосп|в работе|без отказ|не отказ|нет отказ)"
)
_UNCLEAR_STEM = r"\b(?:cens|ценз)"
_NEGATED = r"\b(?:not? fail|без отказ|не отказ|нет отказ)\w*"
_LEGEND = re.compile(
    r"\b([01]|true|false)\s*(?:[=:\-–—]|if\b|for\b|если\b)\s*([^\W\d][^,;/()\d]*)", re.IGNORECASE
)


def _meaning(text: str) -> set[Status | None]:
    words = normalize(text)
    found: set[Status | None] = set()
    if re.search(_FAILURE_STEM, re.sub(_NEGATED, "", words)):
        found.add(Status.FAILED)
    words = re.sub(r"\b(?:non ?|not )censor\w*", "", words)
    if re.search(_SUSPENSION_STEM, words):
        found.add(Status.SUSPENDED)
    elif re.search(_UNCLEAR_STEM, words):
        found.add(None)
    return found


def meaning_of_yes(header: str) -> Status | None:
    """What 1 or TRUE means under this header: FAILED, SUSPENDED, or `None` if it cannot be known."""
    stated = set()
    for code, words in _LEGEND.findall(header):
        said = {Status.SUSPENDED if item is None else item for item in _meaning(words)}
        if len(said) == 1:
            stated.add((said == {Status.FAILED}) == (status_of(code) is Status.YES))
    if stated:
        return None if len(stated) > 1 else Status.FAILED if stated.pop() else Status.SUSPENDED
    found = _meaning(header) or {Status.FAILED}
    return found.pop() if len(found) == 1 else None


_UNITS = (
    "hours?|hrs?|h|days?|weeks?|months?|years?|minutes?|min|seconds?|cycles?|km|kilomet(?:er|re)s?|miles?"
    "|revolutions|часы|часов|час|ч|моточас\\w*|сутки|суток|дни|дней|месяц(?:ы|ев)|лет|цикл\\w*|км"
)
# The first pattern that matches decides, so that "entry time" is an entry and "time to failure" a time.
_COLUMNS = (
    (
        "last_ok",
        r"\b(?:last (?:ok|good|seen|working|inspect\w*)|lastok|interval start|lower (?:bound|limit|time)"
        r"|previous inspection"
        r"|последн\w* (?:исправ|осмотр|провер|контрол)\w*|предыдущ\w* (?:осмотр|провер)\w*"
        r"|начало интервала|нижняя граница)\b|^(?:from|left|lower|от)\b",
    ),
    (
        "entry",
        r"\b(?:entry|entered|truncat\w*|start age|age at start|вход\w*|усечени\w*|начальная наработка"
        r"|начал\w* наблюдени\w*)\b",
    ),
    (None, r"\b(?:date|serial|id|дата|номер)\b"),
    (
        "count",
        rf"^(?!.*\b(?:{_UNITS})\b)(?:.*\b(?:counts?|qty|quantity|freq|frequency|(?:number|no) (?:of|in)"
        r"|количество|кол во|число|частота|штук|шт)\b|(?:n|number|units|weight|кол)$)",
    ),
    ("status", r"\b(?:status|state|outcome|indicator|flag|статус|состояние|исход|признак)\b"),
    (
        "time",
        rf"\b(?:times?|ages?|life|lives|lifetimes?|ttf|duration|runtime|mileage|distance|odometer|{_UNITS}"
        r"|interval end|upper (?:bound|limit)|время|наработк\w*|возраст|ресурс|пробег|срок службы"
        r"|длительность|продолжительность|конец интервала|верхняя граница)\b|^(?:t|to|upper|до)$",
    ),
    (None, r"\b(?:mode|cause|reason|description|вид|причина|описание|характер)\b"),
    ("status", rf"{_FAILURE_STEM}|{_SUSPENSION_STEM}|{_UNCLEAR_STEM}|^(?:f s|s f|f or s|result|результат)$"),
)


def column_role(header: str) -> str | None:
    """Which life-data column a header names: time, status, count, last_ok, entry, or none of them."""
    words = normalize(header)
    return next((role for role, pattern in _COLUMNS if re.search(pattern, words)), None)
