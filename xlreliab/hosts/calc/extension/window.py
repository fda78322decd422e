"""Whether the user is in the middle of something that a change to the sheet would spoil."""

from __future__ import annotations

from typing import Any

import unohelper
from com.sun.star.frame import XStatusListener
from com.sun.star.util import URL

_COMMAND = "Calculate"


class _Status(unohelper.Base, XStatusListener):  # type: ignore[misc]
    enabled = True

    def statusChanged(self, event: Any) -> None:
        self.enabled = event.IsEnabled

    def disposing(self, event: Any) -> None:
        pass


def is_in_dialog(document: Any) -> bool:
    """Whether a dialog such as the Function Wizard is open. Calc disables its own commands meanwhile.

    A formula that is replaced under the wizard is wiped from it.
    """
    controller = document.getCurrentController()
    if controller is None or document.isReadonly():
        return False
    url = URL(Complete=f".uno:{_COMMAND}", Main=f".uno:{_COMMAND}", Protocol=".uno:", Path=_COMMAND)
    dispatch = controller.queryDispatch(url, "", 0)
    if dispatch is None:
        return False
    status = _Status()
    dispatch.addStatusListener(status, url)  # it reports the present state at once
    dispatch.removeStatusListener(status, url)
    return not status.enabled
