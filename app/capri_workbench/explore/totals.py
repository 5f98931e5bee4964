"""Which labels are totals of others, as far as their codes tell."""

import re

_GRAND_TOTALS = frozenset({"total", "tot", "all", "world", "sum"})
_UNION = re.compile(r"eu([_0-9]*|27_2020)")
_MEMBER_STATES = "at|be|bg|bl|cy|cz|de|dk|ee|el|es|fi|fr|gr|hr|hu|ie|ir|it|lt|lu|lv|mt|nl|pl|pt|ro|se|si|sk"
_COUNTRIES = f"{_MEMBER_STATES}|al|ba|ch|is|li|me|mk|no|rs|tr|uk"
# Three letters are mostly a country (UKR, ROW), and a NUTS 1 region only where digits ran out.
_NUTS = re.compile(
    rf"({_COUNTRIES})([0-9][0-9a-z]{{0,2}}|[a-z][0-9][0-9a-z]?)?|de[a-g]|fr[b-my]|it[c-i]|uk[c-n]"
)
_PART_OF_COUNTRY = re.compile(rf"({_COUNTRIES})_\w+")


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
    if _PART_OF_COUNTRY.fullmatch(code):
        return f"{code}."  # The full stop keeps it from being the start of another code.
    return code if _NUTS.fullmatch(code) else ""


def lies_in_union(nuts: str) -> bool:
    return bool(re.match(_MEMBER_STATES, nuts))
