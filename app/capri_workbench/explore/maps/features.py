"""Reads the polygons of a GeoJSON or TopoJSON file."""

import json
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from capri_workbench.errors import InputError
from capri_workbench.explore.maps.projection import Points
from capri_workbench.files import decode_text, read_bytes

MAX_BYTES = 32 * 2**20
MAX_POINTS = 3_000_000
_CODE_KEYS = ("nuts_id", "id", "geo", "code", "cntr_id")
_NAME_KEYS = ("name_latn", "nuts_name", "na", "name", "name_engl")
_ADVICE = "Choose a GeoJSON or TopoJSON file of NUTS regions, such as NUTS_RG_20M_2021_4326.geojson."


class Feature(NamedTuple):
    """`rings` holds outlines and holes alike. `group` is the name of the TopoJSON object."""

    code: str
    name: str
    rings: list[Points]
    group: str = ""


def read_features(path: Path) -> list[Feature]:
    document = _document(path)
    if not isinstance(document, dict) or document.get("type") not in ("Topology", "FeatureCollection"):
        raise InputError(f"this is neither GeoJSON nor TopoJSON. {_ADVICE}", path)
    features, points = [], 0
    try:
        for feature in _topojson(document) if document["type"] == "Topology" else _geojson(document):
            points += sum(map(len, feature.rings))
            _check_size(points)
            if feature.rings:
                features.append(feature)
    except InputError as error:
        raise InputError(error.message, path) from None
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
        place = f"after the region {features[-1].code}" if features else "before the first region ends"
        raise InputError(f"the geometry is damaged {place}. Download the file again.", path) from None
    if not features:
        raise InputError(f"the file holds no polygons, at most lines or points. {_ADVICE}", path)
    if not any(feature.code for feature in features):
        raise InputError(f"no region has a code in a property NUTS_ID or id. {_ADVICE}", path)
    return features


def _document(path: Path) -> object:
    data = read_bytes(path, MAX_BYTES)
    if data.startswith(b"PK\x03\x04"):
        raise InputError("this is a zip archive. Unpack it, and choose a file from it.", path)
    try:
        # Hooks written in Python let the window's thread run while a large file is parsed.
        return json.loads(decode_text(data, path), object_hook=_packed, parse_int=lambda text: int(text))
    except json.JSONDecodeError as error:
        raise InputError(f"this is not valid JSON ({error.msg}). {_ADVICE}", path, error.lineno) from None
    except (RecursionError, ValueError):
        raise InputError(f"this is neither GeoJSON nor TopoJSON. {_ADVICE}", path) from None


def _packed(found: dict[str, Any]) -> dict[str, Any]:
    """Millions of small lists would stall all threads while they are collected. Faults are told later."""
    with suppress(ArithmeticError, LookupError, TypeError, ValueError):
        if rings := _rings(found, "coordinates", _points):
            found.update(type="Polygon", coordinates=rings)
    return found


def _check_size(points: int) -> None:
    if points > MAX_POINTS:
        raise InputError(
            f"the file has more than {MAX_POINTS:,} points. Choose a coarser scale, such as 20M."
        )


def _geojson(document: Any) -> Iterator[Feature]:
    for feature in document["features"]:
        geometry = feature.get("geometry") or {}
        yield _feature(feature, _rings(geometry, "coordinates", _points))


def _topojson(document: Any) -> Iterator[Feature]:
    arcs = [_points(arc) for arc in document["arcs"]]
    if transform := document.get("transform"):
        scale, shift = _points([transform["scale"], transform["translate"]])
        arcs = [arc.cumsum(axis=0) * scale + shift for arc in arcs]
    points = 0

    def joined(numbers: list[int]) -> Points:
        nonlocal points
        parts = [arcs[number] if number >= 0 else arcs[~number][::-1] for number in numbers]
        points += sum(map(len, parts))  # A small file can name one long arc very often.
        _check_size(points)
        return np.concatenate([parts[0], *(part[1:] for part in parts[1:])])

    for group, content in document["objects"].items():
        for geometry in content.get("geometries", [content]):
            yield _feature(geometry, _rings(geometry, "arcs", joined), group)


def _rings(geometry: Any, key: str, read: Callable[[Any], Points]) -> list[Points]:
    if geometry.get("type") not in ("Polygon", "MultiPolygon"):
        return []
    polygons = [geometry[key]] if geometry["type"] == "Polygon" else geometry[key]
    return [read(ring) for polygon in polygons for ring in polygon if len(ring)]


def _points(pairs: Any) -> Points:
    points = np.array(pairs, dtype=float)[:, :2]
    if points.shape[1] < 2 or not (np.abs(points) < 1e12).all():
        raise ValueError("not coordinates")
    return points


def _feature(entry: Any, rings: list[Points], group: str = "") -> Feature:
    properties = {key.lower(): value for key, value in (entry.get("properties") or {}).items()}
    code = next((properties[key] for key in _CODE_KEYS if properties.get(key)), entry.get("id") or "")
    name = next((properties[key] for key in _NAME_KEYS if properties.get(key)), "")
    return Feature(str(code).strip(), str(name).strip(), rings, group)
