"""A definition as plain data in which every text and mapping knows its place.

YAML and GGIG XML are both read into this form, so one builder serves both.
"""

from typing import Any

FORMAT_VERSION = 1
Place = tuple[str, int]


class PlacedText(str):
    place: Place = ("", 0)


class PlacedMapping(dict[str, Any]):
    place: Place = ("", 0)


def placed_text(text: str, place: Place) -> PlacedText:
    placed = PlacedText(text)
    placed.place = place
    return placed


def placed_mapping(content: dict[str, Any], place: Place) -> PlacedMapping:
    placed = PlacedMapping(content)
    placed.place = place
    return placed


def place_of(*nodes: object) -> Place:
    """The place of the first node that has one."""
    return next((node.place for node in nodes if isinstance(node, PlacedText | PlacedMapping)), ("", 0))


def is_true(text: str) -> bool:
    return text.lower() in ("true", "on", "yes")
