"""The add-in's VBA source: the files in sources/, filled in from the registry. It is all ASCII."""

import re
from importlib import resources
from string import Template

from xlreliab.core.errors import FileError
from xlreliab.functions import FUNCTIONS, Function
from xlreliab.hosts.excel import launch
from xlreliab.hosts.excel.help import ascii_help
from xlreliab.hosts.excel.names import parameter_names, procedure_name
from xlreliab.hosts.excel.server import UDF_MODULE
from xlreliab.hosts.excel.values import ERROR_NUMBERS

BUILT_IN_CATEGORIES = 19
_USER_DEFINED = 14
_LINE = 600  # VBA allows 1,023 characters in a line, and 24 continuations in a statement


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def literal(text: str) -> str:
    """A VBA expression for any text, whatever the machine's code page."""
    terms = []
    for plain, other in re.findall(r"([ -~]{1,100})|(.)", text, re.DOTALL):
        units = memoryview(other.encode("utf-16", "surrogatepass")[2:]).cast("H")
        terms += [_quoted(plain)] if plain else [f"ChrW({unit})" for unit in units]
    lines = [terms[0] if terms else '""']
    for term in terms[1:]:
        if len(lines[-1]) > _LINE:
            lines.append(f"& {term}")
        else:
            lines[-1] += f" & {term}"
    return " _\n        ".join(lines)


def _filled(file_name: str, **fields: str) -> str:
    source = (resources.files(__package__) / "sources" / file_name).read_text("ascii")
    return Template(source).substitute(fields).replace("\n", "\r\n")


def _wrapper(function: Function, category: int) -> str:
    name, parameters = procedure_name(function), parameter_names(function)
    return f"""
Public Function {name}({", ".join(f"Optional {parameter}" for parameter in parameters)})
Attribute {name}.VB_Description = {_quoted(ascii_help(function.help))}
Attribute {name}.VB_ProcData.VB_Invoke_Func = " \\n{category}"
    {name} = CallPython("{name}", {function.layout.is_table}, Array({", ".join(parameters)}))
End Function"""


def _functions(server: str, category: int) -> str:
    return _filled(
        "Functions.bas",
        server=server,
        udf_module=UDF_MODULE,
        errors="\n".join(
            f'        Case "{code}": CellOf = CVErr({number})' for code, number in ERROR_NUMBERS.items()
        ),
        wrappers="\n".join(_wrapper(function, category) for function in FUNCTIONS.values()),
    )


def functions_module() -> str:
    """The wrappers, for the add-in, in its own wizard category."""
    return _functions("Private XLPy As New PythonServer", BUILT_IN_CATEGORIES + 1)


def stock_module() -> str:
    """The wrappers as a .bas file, for a project that has xlwings' own module or a reference to it."""
    return _functions("' XLPy comes from xlwings: tick it under Tools > References.", _USER_DEFINED)


def workbook_module() -> str:
    """The code that re-links workbooks as they open."""
    return _filled("ThisWorkbook.cls", names=literal(f" {' '.join(FUNCTIONS)} "))


def _from_xlwings(pattern: str, source: str) -> str:
    if match := re.search(pattern, source, re.MULTILINE):
        return match[0]
    raise FileError(f"the add-in cannot be built from xlwings {launch.installed_xlwings().version}")


def server_class(xlwings_module: str) -> str:
    """The link to Python. The DLL's name and signature, and their licence, come from xlwings' module."""
    source = xlwings_module.replace("\r\n", "\n")
    declaration = r'Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings{}-.*'
    return _filled(
        "PythonServer.cls",
        licence=_from_xlwings(r"^'Version.*\n\n('.*\n)+", source).rstrip(),
        declare_32=_from_xlwings(declaration.format(32), source),
        declare_64=_from_xlwings(declaration.format(64), source),
        dll_32=literal(str(launch.dll_path(32))),
        dll_64=literal(str(launch.dll_path(64))),
        command=literal(launch.server_command()),
    )
