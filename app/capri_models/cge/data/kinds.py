"""The kind of each account: from the user's table, or else from a known convention of names."""

import re
from collections.abc import Sequence

from capri_models.cge.data.matrices import KINDS

# A convention applies if its marks are among the accounts. Its first pattern that fits gives the kind.
_CONVENTIONS = {
    ("hoh", "inv"): {
        "cap": "capital",
        "lab": "labour",
        "hoh": "household",
        "gov": "government",
        "inv": "investment",
        "ext": "foreign",
        "idt": "output_tax",
        "trf": "tariff",
        ".*": "sector",
    },
    ("s-i", "row"): {
        "flab.*": "labour",
        "flnd.*": "land",
        "fcap.*|fliv.*": "capital",
        "hhd.*": "household",
        "ent.*": "enterprise",
        "gov": "government",
        "atax": "output_tax",
        "dtax|ftax": "direct_tax",
        "etax": "export_tax",
        "mtax": "tariff",
        "stax": "sales_tax",
        "s-i": "investment",
        "dstk": "stocks",
        "row": "foreign",
        "trc.*": "domestic_margin",
        "a.+": "activity",
        "c.+": "commodity",
    },
    ("household", "investment"): {**{kind: kind for kind in KINDS}, "labor": "labour", ".*": "sector"},
}


def recognised(accounts: Sequence[str]) -> dict[str, str]:
    """The kinds that the names show, in Hosoe's convention, IFPRI's or our own."""
    names = {account.casefold() for account in accounts}
    patterns = next((own for marks, own in _CONVENTIONS.items() if names.issuperset(marks)), {})
    return {
        account: kind
        for account in accounts
        for pattern, kind in reversed(patterns.items())
        if re.fullmatch(pattern, account.casefold())
    }
