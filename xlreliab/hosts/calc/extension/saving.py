"""Keeping stray defined names out of a saved .xlsx file.

Calc's filter takes each linked call for a macro, and defines an empty name for it. In Excel such a name would
hide the function, and a helper's blank one is not valid at all. The file cannot be mended afterwards: Windows
keeps it locked, and no event says where a copy went. So, for one save, a service in memory stands in for the
filter, runs it, and passes on what it wrote without those names.
"""

from __future__ import annotations

import io
import re
import zipfile
from typing import Any

import uno
import unohelper
from com.sun.star.beans import PropertyValue
from com.sun.star.document import XExporter, XFilter
from com.sun.star.lang import XInitialization, XServiceInfo, XSingleComponentFactory

from . import names

_FILTER = "com.sun.star.comp.oox.xls.ExcelFilter"
_STREAM = "StreamForOutput"
_WORKBOOK = "xl/workbook.xml"
_MACRO_NAME = re.compile(
    rb'<definedName (?=[^>]*\bfunction="true")[^>]*\bname="([^"]*)"[^>]*(?:/>|></definedName>)'
)


def _without_names(content: bytes, unwanted: set[bytes]) -> bytes:
    if not content.startswith(b"PK"):
        return content  # encrypted
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(result, "w") as target:
        for entry in source.infolist():
            part = source.read(entry)
            if entry.filename == _WORKBOOK:
                part = _MACRO_NAME.sub(lambda name: b"" if name[1] in unwanted else name[0], part)
                part = part.replace(b"<definedNames></definedNames>", b"")
            target.writestr(entry.filename, part, zipfile.ZIP_DEFLATED)
    return result.getvalue()


class _Filter(unohelper.Base, XInitialization, XExporter, XFilter):  # type: ignore[misc]
    def __init__(self, context: Any, unwanted: set[bytes]) -> None:
        self._create, self._unwanted = context.ServiceManager.createInstance, unwanted

    def initialize(self, arguments: Any) -> None:
        self._name = next(entry.Value for entry in arguments[0] if entry.Name == "Name")

    def setSourceDocument(self, document: Any) -> None:
        self._document = document

    def cancel(self) -> None:
        """The real filter cannot be cancelled either."""

    def filter(self, descriptor: Any) -> bool:
        try:
            (stream,) = (entry.Value for entry in descriptor if entry.Name == _STREAM)
            content = _without_names(self._draft(descriptor), self._unwanted)
        except Exception:  # whatever went wrong, a file with stray names is better than none
            return self._export(descriptor)
        output = stream.getOutputStream()
        output.writeBytes(uno.ByteSequence(content))
        output.flush()
        return True

    def _export(self, descriptor: Any) -> bool:
        real = self._create("com.sun.star.document.FilterFactory").createInstance(self._name)
        real.setSourceDocument(self._document)
        return real.filter(descriptor)

    def _draft(self, descriptor: Any) -> bytes:
        draft = self._create("com.sun.star.comp.MemoryStream")
        kept = [entry for entry in descriptor if entry.Name not in (_STREAM, "OutputStream")]
        if not self._export((*kept, PropertyValue(_STREAM, 0, draft, 0))) or not draft.getLength():
            raise OSError("the filter wrote nothing")
        draft.seek(0)
        return draft.readBytes(None, draft.getLength())[1].value


class StandIn(unohelper.Base, XSingleComponentFactory, XServiceInfo):  # type: ignore[misc]
    """The factory of the stand-in. It is registered only from the start of a save until its first use."""

    def __init__(self, context: Any, functions: dict[str, bool]) -> None:
        self._context, self._registered = context, False
        self._unwanted = {name.encode() for name in (*functions, *names.HELPERS.values())}

    def register(self) -> None:
        if not self._registered:
            self._context.ServiceManager.insert(self)
            self._registered = True

    def withdraw(self) -> None:
        if self._registered:
            self._context.ServiceManager.remove(self)
            self._registered = False

    def createInstanceWithContext(self, context: Any) -> Any:
        self.withdraw()
        return _Filter(self._context, self._unwanted)

    def createInstanceWithArgumentsAndContext(self, arguments: Any, context: Any) -> Any:
        created = self.createInstanceWithContext(context)
        created.initialize(arguments)
        return created

    def getImplementationName(self) -> str:
        return names.IDENTIFIER + ".Filter"

    def getSupportedServiceNames(self) -> tuple[str, ...]:
        return (_FILTER,)

    def supportsService(self, name: str) -> bool:
        return name == _FILTER
