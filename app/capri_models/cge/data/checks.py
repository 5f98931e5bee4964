"""What balanced data must also satisfy, so that the model can be calibrated to it."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from capri_models.cge.data.matrices import OWN_ACCOUNTS, Matrices
from capri_models.cge.database import FINAL_USERS, FLOWS, HOUSEHOLD, REST_OF_WORLD, Database
from capri_workbench.task import InputError

_LISTED = 20


def require_name(name: str, path: Path | str, line: int = 0) -> str:
    """A name must suit a GDX file, and must not be a formula to a spreadsheet."""
    if not re.fullmatch(r"\w[^\"\x00-\x1f]*", name) or len(name.encode()) > 63:
        advice = "Begin with a letter or digit, use no quotation marks, and keep to 63 bytes."
        raise InputError(f'"{name[:70]}" cannot be a name. {advice}', path, line)
    return name


def require_distinct_names(database: Database, path: Path | str = "") -> None:
    accounts = (*database.sectors, *database.factors, *OWN_ACCOUNTS)
    spellings: dict[str, str] = {}
    for names in (accounts, (*database.regions, REST_OF_WORLD)):
        for at, name in enumerate(names):
            if name in names[:at] or spellings.setdefault(name.casefold(), name) != name:
                raise InputError(
                    f'the name "{name}" is taken by another account or region. Choose another.', path
                )


def require_usable(database: Database, source: Matrices) -> None:
    require_distinct_names(database, source.path or "")
    faults = [
        (names, cause)
        for cause, axes, is_wrong in _tests(database)
        for place in np.argwhere(is_wrong)[:_LISTED]
        for names in [[labels[at] for labels, at in zip(database.labels(axes), place, strict=True)]]
    ]
    if faults:
        lines = [f"  {', '.join(names)}: {cause}" for names, cause in faults[:_LISTED]]
        first = faults[0][0]
        good = next((name for name in first[1:] if name in database.sectors), "")
        raise InputError(
            "\n".join(["the model cannot be calibrated to these flows. Correct them:", *lines]),
            *source.place(first[0], good),
        )


def _tests(base: Database) -> Iterator[tuple[str, str, NDArray[np.bool_]]]:
    for name in ("purchases", "factor_payments", "trade", "margins", "margin_supply"):
        yield f"{name.replace('_', ' ')} below zero", FLOWS[name][0], getattr(base, name) < 0
    yield "exports exceed output. Take re-exports off both exports and imports", "rg", base.domestic_sales < 0
    for name, taxed in (
        ("output_tax", base.costs),
        ("sales_tax", base.domestic_sales + base.imports),
        ("export_tax", base.trade),
        ("margins", base.trade),
        ("tariffs", base.cif),
    ):
        tax, axes, words = getattr(base, name), FLOWS[name][0], name.replace("_", " ")
        yield f"{words} on a flow of zero", axes, (tax != 0) & (taxed == 0)
        yield f"{words} of -100 % or less", axes, (taxed > 0) & (tax + taxed <= 0)
    yield "no factor is paid", "r", base.factor_payments.sum((1, 2)) == 0
    for at, user in enumerate(FINAL_USERS, HOUSEHOLD):
        yield f"no {user} account buys goods", "r", base.purchases[:, :, at].sum(1) == 0
