"""Invented national statistics in Eurostat's and FAO's layouts, with the faults that real ones have."""

import random
from pathlib import Path

from capri_models.capri.data.synthetic import REGION_COUNTS, SEED
from capri_models.capri.national.faostat import COLUMNS
from capri_models.capri.national.items import FAO_AREAS

YEARS = range(2008, 2021)
# By Eurostat's code: area for each region of the country [1000 ha], yield [t/ha], FAO's balance item.
_CROPS = {
    "C1110": (170, 6.5, "Wheat and products"),
    "C1200": (42, 5.5, ""),
    "C1300": (95, 5.5, "Barley and products"),
    "C1500": (45, 5.5, "Maize and products"),
    "I1110": (18, 2.5, "Rape and Mustardseed"),
    "R1000": (6, 12.0, ""),
    "G3000": (36, 35.0, ""),
}


def write_synthetic_statistics(folder: Path, country: str) -> None:
    """A country's numbers depend on its code and on nothing else."""
    draw = random.Random(f"{SEED} {country} statistics").uniform
    crops = ["freq,crops,strucpro,geo\\TIME_PERIOD\t" + "\t".join(f"{year} " for year in YEARS)]
    balances = [",".join(COLUMNS)]
    for code, (area, per_hectare, item) in _CROPS.items():
        drift, progress = draw(-0.015, 0.015), draw(0.002, 0.014)
        size = area * REGION_COUNTS[country]
        areas = [size * (1 + drift * (year - 2017)) * draw(0.97, 1.03) for year in YEARS]
        yields = [per_hectare * (1 + progress * (year - 2017)) * draw(0.95, 1.05) for year in YEARS]
        outputs = [a * y * draw(0.99, 1.01) for a, y in zip(areas, yields, strict=True)]
        for measure, values in (("AR", areas), ("PR_HU_EU", outputs), ("YI_HU_EU", yields)):
            cells = (": " if draw(0, 1) < 0.08 else f"{value:.2f} " for value in values)
            crops.append(f"A,{code},{measure},{country}\t" + "\t".join(cells))
        for year, output in zip(YEARS, outputs if item else [], strict=False):
            imports, exports, stocks = (
                output * draw(*span) for span in ((0.1, 0.2), (0.1, 0.3), (-0.05, 0.05))
            )
            use = (output + imports - exports - stocks) * draw(0.97, 1.03)
            elements = ("Import quantity", "Export quantity", "Stock Variation", "Domestic supply quantity")
            for element, value in zip(elements, (imports, exports, stocks, use), strict=True):
                balances.append(f"{FAO_AREAS[country]},{element},{item},{year},1000 t,{value:.0f}")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "synthetic_crops.tsv").write_text("\n".join(crops) + "\n", encoding="utf-8")
    (folder / "synthetic_balances.csv").write_text("\n".join(balances) + "\n", encoding="utf-8")
