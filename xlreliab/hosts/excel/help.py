"""What the Function Wizard shows."""

import unicodedata

from xlreliab.cells.kinds import Argument
from xlreliab.hosts.excel.values import LONGEST_TEXT

CATEGORY = "Reliability"

_PLAIN = str.maketrans(
    {"−": "-", "–": "-", "—": "-", "·": "*", "×": "x", "≤": "<=", "≥": ">=", "≠": "<>", "≈": "~", "±": "+/-"}
    | {"√": "sqrt", "²": "^2", "³": "^3", "‘": "'", "’": "'", "“": '"', "”": '"', "«": '"', "»": '"'}
)


def _ascii_letter(letter: str) -> str:
    name = unicodedata.name(letter, "?")
    if name.startswith("GREEK"):
        word = name.split()[-1].replace("LAMDA", "LAMBDA")
        return word.capitalize() if letter.isupper() else word.lower()
    return unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode() or "?"


def ascii_help(text: str) -> str:
    """A function's help in ASCII: VBA keeps its source in a code page, which differs between machines."""
    return "".join(map(_ascii_letter, text.translate(_PLAIN)))[:LONGEST_TEXT]


def argument_help(argument: Argument) -> str:
    """An argument's help, which also says if it is optional: the wizard does not show that for VBA."""
    default = f"{argument.default:g}" if isinstance(argument.default, float) else argument.default
    prefix = "" if argument.required else "Optional. " if default is None else f"Default: {default}. "
    text = prefix + argument.help
    return text if len(text) <= LONGEST_TEXT else argument.help[:LONGEST_TEXT]
