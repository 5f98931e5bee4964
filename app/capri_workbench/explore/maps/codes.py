"""Region codes: NUTS of several years and CAPRI's own, and which region lies in which."""

import re
from functools import lru_cache


def _pairs(text: str) -> dict[str, str]:
    return {old: new for old, _, new in (pair.partition(">") for pair in text.split())}


BELGIUM_AND_LUXEMBOURG = "BL"
_COUNTRIES = (
    "AL|AT|BA|BE|BG|BL|BY|CH|CY|CZ|DE|DK|EE|EL|ES|FI|FR|HR|HU|IE|IS|IT|LI|LT|LU|LV|MD|ME|MK|MT|NL|NO|PL|PT|"
    "RO|RS|RU|SE|SI|SK|TR|UA|UK|XK"
)
# Only five countries have letters at NUTS 1. A looser pattern would take BEEF for a part of Belgium.
_NUTS = re.compile(
    rf"(?:{_COUNTRIES})(?:\d\w{{0,2}})?|(?:DE[A-G]|FR[A-MY]|IT[A-I]|TR[A-C]|UK[C-N])(?:\d\w?)?", re.ASCII
)
_OTHER_PREFIXES = _pairs("GR>EL GB>UK IR>IE CS>RS MO>ME KO>XK")
_OTHER_NAMES = _pairs("TUR>TR NOR>NO CHE>CH GBR>UK UKR>UA RUS>RU BL4>LU")
# Regions that were given a new code. Those that were split or merged have no entry.
_RECODED = _pairs("""
    EL11>EL51 EL12>EL52 EL13>EL53 EL14>EL61 EL21>EL54 EL22>EL62 EL23>EL63 EL24>EL64 EL25>EL65
    FR21>FRF2 FR22>FRE2 FR23>FRD2 FR24>FRB FR25>FRD1 FR26>FRC1 FR3>FRE1 FR41>FRF3 FR42>FRF1 FR43>FRC2
    FR51>FRG FR52>FRH FR53>FRI3 FR61>FRI1 FR62>FRJ2 FR63>FRI2 FR71>FRK2 FR72>FRK1 FR81>FRJ1 FR82>FRL FR83>FRM
    IT11>ITC1 IT12>ITC2 IT13>ITC3 IT2>ITC4 IT32>ITH3 IT33>ITH4 IT4>ITH5 IT51>ITI1 IT52>ITI2 IT53>ITI3
    IT6>ITI4 IT71>ITF1 IT72>ITF2 IT8>ITF3 IT91>ITF4 IT92>ITF5 IT93>ITF6 ITA>ITG1 ITB>ITG2
    ITD1>ITH1 ITD2>ITH2 ITD3>ITH3 ITD4>ITH4 ITD5>ITH5 ITE1>ITI1 ITE2>ITI2 ITE3>ITI3 ITE4>ITI4
    PL11>PL71 PL12>PL9 PL31>PL81 PL32>PL82 PL33>PL72 PL34>PL84
    RO01>RO21 RO02>RO22 RO03>RO31 RO04>RO41 RO05>RO42 RO06>RO11 RO07>RO12 RO08>RO32
    SE01>SE11 SE02>SE12 SE04>SE22 SE06>SE31 SE07>SE32 SE08>SE33 SE09>SE21 SE0A>SE23
""")
# Former regions that consist of today's, where the codes do not show it.
_FORMER_PARENTS = _pairs("ITH1>IT31 ITH2>IT31 FI1B>FI18 FI1C>FI18")


@lru_cache(maxsize=8192)
def region_code(label: str) -> str:
    """One spelling a territory: DE40, DE4 and DE400000 are all DE4. Other labels are capitalised."""
    text = label.strip().upper()
    code = text[:2] + text[2:].rstrip("0")
    code = _OTHER_NAMES.get(code) or with_nuts_prefix(code)
    if not _NUTS.fullmatch(code):
        return text
    if code.startswith(BELGIUM_AND_LUXEMBOURG) and code[2:]:
        return "BE" + code[2:]
    return _RECODED.get(code, code)


def with_nuts_prefix(code: str) -> str:
    return _OTHER_PREFIXES.get(code[:2], code[:2]) + code[2:]


def is_nuts(code: str) -> bool:
    return bool(_NUTS.fullmatch(code))


@lru_cache(maxsize=8192)
def regions_around(code: str) -> frozenset[str]:
    """The codes of all larger regions that hold this one, in today's NUTS and in earlier ones."""
    if not is_nuts(code):
        return frozenset()
    spellings = [code, *(old for old, new in _RECODED.items() if new == code)]
    parents = {region_code(spelling[:-1]) for spelling in spellings if len(spelling) > 2}
    if code in _FORMER_PARENTS:
        parents.add(_FORMER_PARENTS[code])
    if code in ("BE", "LU"):
        parents.add(BELGIUM_AND_LUXEMBOURG)
    return frozenset(parents.union(*map(regions_around, parents)))
