"""Cuts resources/maps/europe.geojson out of Natural Earth's countries.

npm pack world-atlas@2.0.2 && tar xzf world-atlas-2.0.2.tgz
python packaging/make_country_map.py package/countries-50m.json
"""

import json
import sys
from pathlib import Path

import numpy as np

from capri_workbench.explore.maps.features import read_features
from capri_workbench.explore.maps.projection import Points
from capri_workbench.files import write_text

TARGET = Path(__file__).resolve().parents[1] / "resources/maps/europe.geojson"
WEST, SOUTH, EAST, NORTH = -32.0, 27.0, 90.0, 78.0
# Eurostat's codes, by Natural Earth's names. A code's first name is the one that is shown.
COUNTRIES = """
    AD Andorra, AL Albania, AT Austria, BA Bosnia and Herz., BE Belgium, BG Bulgaria, BY Belarus,
    CH Switzerland, CY Cyprus, CY N. Cyprus, CZ Czechia, DE Germany, DK Denmark, EE Estonia, EL Greece,
    ES Spain, FI Finland, FI Åland, FR France, HR Croatia, HU Hungary, IE Ireland, IS Iceland, IT Italy,
    LI Liechtenstein, LT Lithuania, LU Luxembourg, LV Latvia, MD Moldova, ME Montenegro, MK Macedonia,
    MT Malta, NL Netherlands, NO Norway, PL Poland, PT Portugal, RO Romania, RS Serbia, RU Russia, SE Sweden,
    SI Slovenia, SK Slovakia, TR Turkey, UA Ukraine, UK United Kingdom, XK Kosovo
"""
RENAMED = {"BA": "Bosnia and Herzegovina", "MK": "North Macedonia", "TR": "Türkiye"}


def is_in_crimea(ring: Points) -> bool:
    return bool(((ring > (32, 44)) & (ring < (37, 46.5))).all())


def main(source: Path) -> None:
    rings_of = {feature.name: feature.rings for feature in read_features(source)}
    # Natural Earth draws who controls a territory. Eurostat draws Crimea as part of Ukraine.
    rings_of["Ukraine"] += [ring for ring in rings_of["Russia"] if is_in_crimea(ring)]
    rings_of["Russia"] = [ring for ring in rings_of["Russia"] if not is_in_crimea(ring)]
    features: dict[str, tuple[str, list[object]]] = {}
    for entry in COUNTRIES.split(","):
        code, name = entry.strip().split(" ", 1)
        _, polygons = features.setdefault(code, (RENAMED.get(code, name), []))
        for ring in rings_of[name]:
            ring[ring[:, 0] < -160, 0] += 360  # Russia crosses the date line.
            cut = np.clip(ring, (WEST, SOUTH), (EAST, NORTH))
            is_arctic_island = ring[:, 1].min() > (68 if code == "RU" else 70.7)
            if (cut == ring).all(axis=1).any() and not is_arctic_island:
                cut = cut.round(2)
                inside = (cut[:, 0] < EAST) | (np.roll(cut[:, 0], 1) < EAST) | (np.roll(cut[:, 0], -1) < EAST)
                polygons.append([cut[inside].tolist()])
    lines = [
        json.dumps(
            {
                "type": "Feature",
                "properties": {"id": code, "name": name},
                "geometry": {"type": "MultiPolygon", "coordinates": polygons},
            },
            separators=(",", ":"),
        )
        for code, (name, polygons) in features.items()
    ]
    write_text(TARGET, '{"type":"FeatureCollection","features":[\n' + ",\n".join(lines) + "\n]}\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
