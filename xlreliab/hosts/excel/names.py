"""Names that VBA and Excel accept. One bad name stops the whole module from compiling."""

import re

from xlreliab.core.errors import ReliabilityError
from xlreliab.functions import Function

# The reserved identifiers of [MS-VBAL] 3.3.5.2, and the words that are keywords in some statements only.
_KEYWORDS = """
    abs access addressof alias and any appactivate append array as assert attribute base begin beginproperty
    binary boolean byref byte byval call case cbool cbyte ccur cdate cdbl cdec cdecl chdir chdrive cint
    circle class clng clnglng clngptr close collection compare const csng cstr currency cvar cverr database
    date debug decimal declare defbool defbyte defcur defdate defdbl defdec defint deflng deflnglng
    deflngptr defobj defsng defstr defvar deletesetting dim do doevents double each else elseif empty end
    endif endproperty enum eqv erase error event exit explicit false filecopy fix for friend function get
    global go gosub goto if imp implements in input inputb int integer is kill lbound len lenb let lib like
    line lineinput load lock long longlong longptr loop lset me mid midb mkdir mod module name new next not
    nothing null object on open option optional or output paramarray preserve print private property pset
    ptrsafe public put raiseevent random randomize read redim rem reset resume return rmdir rset savepicture
    savesetting scale seek select sendkeys set setattr sgn shared single spc static step stop string sub tab
    text then time to true type typeof ubound unload unlock until variant version wend while width with
    withevents write xor
"""
_RESERVED = frozenset(_KEYWORDS.split())
_IDENTIFIER = re.compile(r"[a-z][a-z0-9_]{0,253}")
_ADDRESS = re.compile(r"[a-z]{1,3}\d+|r\d*|(r\d*)?c\d*")


def _is_taken(name: str) -> bool:
    return name in _RESERVED or bool(_ADDRESS.fullmatch(name))


def procedure_name(function: Function) -> str:
    """The function's own name, which cannot be altered to fit."""
    name = function.name.lower()
    if not _IDENTIFIER.fullmatch(name) or _is_taken(name):
        raise ReliabilityError(f"{function.name} cannot be the name of a function in Excel")
    return function.name


def parameter_names(function: Function) -> list[str]:
    """The arguments' names, with `_` after one that is a keyword, a cell address or already in use."""
    names: list[str] = []
    used = {function.name.lower(), "callpython"}
    for argument in function.arguments:
        name = argument.name.lower()
        if not _IDENTIFIER.fullmatch(name) or name.startswith("vb_"):
            raise ReliabilityError(f"{function.name}: {argument.name} cannot be an argument's name in Excel")
        while _is_taken(name) or name in used:
            name += "_"
        names.append(name)
        used.add(name)
    return names
