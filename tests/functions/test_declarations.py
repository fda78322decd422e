"""What must hold of every declaration."""

import pytest

from tests.calls import get
from xlreliab.functions import FUNCTIONS, evaluate

every_function = pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)


@every_function
def test_example_gives_its_stated_figure(function):
    result, example = evaluate(function.example_call), function.example
    if example.at:
        result = get(result, *example.at)
    elif isinstance(result, list):
        result = result[0][0]
    is_text = isinstance(example.gives, str)
    assert result == (example.gives if is_text else pytest.approx(example.gives, rel=1e-5, abs=0))


@every_function
def test_help_is_complete_and_fits_a_wizard(function):
    for text in [function.help, *(argument.help for argument in function.arguments)]:
        assert 0 < len(text) <= 255


@every_function
def test_reliab_why_has_room_for_its_arguments(function):
    assert function.name == "RELIAB_WHY" or len(function.arguments) < len(FUNCTIONS["RELIAB_WHY"].arguments)
