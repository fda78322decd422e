"""What every plan asks of its two levels and its two risks."""

from xlreliab.core.errors import DomainError

MIN_RISK = 1e-15
MAX_RATIO = 1e12
_MEANS = (1e-250, 1e250)
REMEDY = "set the accept and reject levels further apart, or allow larger risks"


def check_risks(alpha: float, beta: float) -> None:
    if alpha + beta >= 1:
        raise DomainError(
            f"alpha and beta must add up to less than 1, not {alpha + beta:.12g}: "
            "they are risks such as 0.1, not confidence levels such as 0.9"
        )
    if min(alpha, beta) < MIN_RISK:
        raise DomainError(f"alpha and beta must be at least {MIN_RISK:g}, which is the limit")


def discrimination(longer: float, shorter: float, names: tuple[str, str]) -> float:
    """The ratio of two mean times, which must be above 1."""
    if longer <= shorter:
        raise DomainError(f"{names[0]} ({longer:.12g}) must be above {names[1]} ({shorter:.12g})")
    if shorter < _MEANS[0] or longer > _MEANS[1]:
        raise DomainError(f"{names[0]} and {names[1]} must be from {_MEANS[0]:g} to {_MEANS[1]:g}")
    if longer > MAX_RATIO * shorter:
        raise DomainError(f"{names[0]} must be at most {MAX_RATIO:g} times {names[1]}, which is the limit")
    return longer / shorter


def mtbf_ratio(mtbf_accept: float, mtbf_reject: float) -> float:
    return discrimination(mtbf_accept, mtbf_reject, ("mtbf_accept", "mtbf_reject"))
