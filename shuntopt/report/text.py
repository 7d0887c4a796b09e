"""Keeps the user's text harmless wherever it is shown."""

import re

_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Text without the control characters that would steer a terminal or break a workbook."""
    return _CONTROLS.sub("\ufffd", text)
