"""Which labels are totals of others, as far as their codes tell."""

import re

from capri_workbench.explore.maps.codes import is_nuts, with_nuts_prefix

_GRAND_TOTALS = frozenset({"total", "tot", "all", "world", "sum"})
_UNION = re.compile(r"eu([_0-9]*|27_2020)")
_MEMBER_STATES = "at|be|bg|bl|cy|cz|de|dk|ee|el|es|fi|fr|gr|hr|hu|ie|ir|it|lt|lu|lv|mt|nl|pl|pt|ro|se|si|sk"
_PART_OF_COUNTRY = re.compile(r"[a-z]{2}_\w+")


def is_grand_total(code: str) -> bool:
    """Whether the label stands for everything else in its dimension."""
    return code.lower() in _GRAND_TOTALS


def is_union(code: str) -> bool:
    return bool(_UNION.fullmatch(code.lower()))


def nuts_code(code: str) -> str:
    """In lower case, and empty for what is no region. CAPRI pads its codes with zeros to eight places."""
    code = code.lower()
    if len(code) == 8 and code.endswith("000"):
        code = code[:2] + code[2:].rstrip("0")
    if _PART_OF_COUNTRY.fullmatch(code) and _is_region(code[:2]):
        return f"{code}."  # The full stop keeps it from being the start of another code.
    return code if _is_region(code) else ""


def _is_region(code: str) -> bool:
    return is_nuts(with_nuts_prefix(code.upper()))


def lies_in_union(nuts: str) -> bool:
    return bool(re.match(_MEMBER_STATES, nuts))
