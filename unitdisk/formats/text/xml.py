"""XML text to elements, and checked values out of them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, TypeVar

from unitdisk._kernel import InputError

from .places import fault

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

T = TypeVar("T")

# The start of a file up to Ipe's DOCTYPE line, which names a DTD and declares nothing itself.
_IPE_DOCTYPE = re.compile(
    r"""((?>\s+|<\?.*?\?>|<!--.*?-->)*+)"""
    r"""(<!DOCTYPE\s+ipe(?:style)?(?:\s+(?:SYSTEM|PUBLIC)(?:\s+(?:"[^"]*"|'[^']*')){1,2})?\s*>)""",
    re.DOTALL,
)


def load_xml(text: str) -> Element:
    """The root element, with namespaces taken off every tag.

    Ipe's DOCTYPE line is dropped unread, and any other is refused. So no entity is ever defined.
    """
    from xml.etree import ElementTree

    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import ParseError, fromstring

    if found := _IPE_DOCTYPE.match(text):
        text = found[1] + "\n" * found[2].count("\n") + text[found.end() :]
    body = text.lstrip()
    try:
        # With no declarations there is nothing to defuse, and the plain parser is quicker.
        plain = "<!DOCTYPE" not in body and "<!ENTITY" not in body
        root = ElementTree.fromstring(body) if plain else fromstring(body, forbid_dtd=True)
    except (ParseError, ElementTree.ParseError) as error:
        line = error.position[0] + text.count("\n", 0, len(text) - len(body))
        cause = str(error).rpartition(": line")[0]
        raise InputError(f"not valid XML: {cause} in line {line}") from None
    except DefusedXmlException:
        raise InputError(
            "XML with entities, or a DOCTYPE other than Ipe's own, is not read"
        ) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def optional(parent: Element, tag: str, place: str) -> Element | None:
    """The one child with this tag, if there is one."""
    found = parent.findall(tag)
    if len(found) > 1:
        raise fault(place, f"<{tag}> is given {len(found)} times")
    return found[0] if found else None


def only(parent: Element, tag: str, place: str) -> Element:
    if (found := optional(parent, tag, place)) is None:
        raise fault(place, f"<{tag}> is missing")
    return found


def children(parent: Element, tag: str, place: str) -> Iterator[tuple[Element, str]]:
    """The children with this tag, each with its place."""
    for k, element in enumerate(parent.findall(tag)):
        yield element, f"{place}/{tag}[{k}]".removeprefix("/")


def attribute(read: Callable[[str, str], T], element: Element, name: str, place: str) -> T:
    if (text := element.get(name)) is None:
        raise fault(place, f"the attribute {name!r} is missing")
    return read(text, f"{place}/@{name}")
