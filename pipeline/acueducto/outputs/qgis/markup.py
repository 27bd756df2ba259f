"""The pieces of QGIS's XML and of its expressions."""

import re
from collections.abc import Mapping
from xml.etree.ElementTree import Element, tostring

VERSION = "3.22.16"  # the oldest long-term release that the files are written for
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def tag(name: str, /, *children: Element | str, **attributes: object) -> Element:
    """An element. A string among its children is its text."""
    element = Element(name, {key: _written(value) for key, value in attributes.items()})
    for child in children:
        if isinstance(child, str):
            element.text = _written(child)
        else:
            element.append(child)
    return element


def option(value: object, name: str | None = None) -> Element:
    """A value, or nested lists and maps of them, as QGIS stores a variant."""
    named = {} if name is None else {"name": name}
    if isinstance(value, Mapping):
        return tag("Option", *(option(v, k) for k, v in value.items()), type="Map", **named)
    if isinstance(value, list):
        return tag("Option", *map(option, value), type="List", **named)
    if isinstance(value, bool):
        return tag("Option", type="bool", value=str(value).lower(), **named)
    return tag("Option", type="QString", value=value, **named)


def document(root: Element) -> str:
    return "<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>\n" + tostring(
        root, "unicode"
    )


def rgba(colour: str, alpha: int = 255) -> str:
    """
    >>> rgba("#ff8000")
    '255,128,0,255'
    """
    return ",".join(map(str, (*bytes.fromhex(colour[1:]), alpha)))


def quoted(words: str) -> str:
    """A string in an expression.

    >>> print(quoted("O'Higgins"))
    'O''Higgins'
    """
    return "'" + words.replace("\\", "\\\\").replace("'", "''") + "'"


def _written(value: object) -> str:
    return str(int(value)) if isinstance(value, bool) else _NOT_XML.sub(" ", str(value))
