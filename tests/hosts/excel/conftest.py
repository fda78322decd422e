"""The built add-in, and xlwings' Windows code running with only the Windows modules stood in for."""

import atexit
import ctypes
import importlib
import sys
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest
import xlwings

from tests.hosts.excel.simulator import Simulator, read_modules
from xlreliab.hosts.excel.addin import build_addin
from xlreliab.hosts.excel.server import UDF_MODULE

WINDOWS_MODULES = """
    pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone
    win32com win32com.client win32com.server win32com.server.dispatcher win32com.server.policy
    win32com.server.util
"""
XLWINGS_MODULES = ("xlwings._xlwindows", "xlwings._win32patch", "xlwings.udfs", "xlwings.com_server")


@pytest.fixture(scope="session")
def addin():
    return build_addin()


@pytest.fixture(scope="session")
def modules(addin):
    return read_modules(addin)


def _stand_in_for_windows(patch):
    for name in WINDOWS_MODULES.split():
        parent, _, child = name.rpartition(".")
        module = getattr(sys.modules[parent], child) if parent else MagicMock(name=name)
        patch.setitem(sys.modules, name, module)
    sys.modules["pythoncom"].__file__ = "pythoncom.dll"
    sys.modules["pywintypes"].TimeType = type("TimeType", (), {})
    sys.modules["win32com.server.util"].unwrap.side_effect = ValueError("not a Python object")


@pytest.fixture(scope="module")
def real_xlwings():
    """xlwings' own `udfs` and `com_server`, and our UDF module decorated by them."""
    with pytest.MonkeyPatch.context() as patch:
        _stand_in_for_windows(patch)
        with pytest.MonkeyPatch.context() as importing:
            for name in ("oledll", "windll", "PyDLL"):
                importing.setattr(ctypes, name, MagicMock(), raising=False)
            windows, _, udfs, com_server = map(importlib.import_module, XLWINGS_MODULES)
        atexit.unregister(windows.cleanup)
        engine = xlwings.Engine(impl=windows.engine)
        patch.setitem(xlwings.engines.engines_by_name, "excel", engine)
        for name in ("func", "arg", "ret"):
            patch.setattr(xlwings, name, getattr(udfs, f"xl{name}"))
        sys.modules.pop(UDF_MODULE, None)
        module = importlib.import_module(UDF_MODULE)
        yield SimpleNamespace(udfs=udfs, server=com_server.XLPython(), module=module)
        com_server.loop.close()
        for name in (*XLWINGS_MODULES, UDF_MODULE):
            del sys.modules[name]


@pytest.fixture
def excel(modules, real_xlwings, monkeypatch):
    return Simulator(modules, real_xlwings.server, monkeypatch)
