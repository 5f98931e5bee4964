"""`--fail-above CLASS:SHARE`: a limit on the share of records in a class."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from capri_workbench.errors import InputError
from capri_workbench.names import shortened
from capri_workbench.stability.histogram import BOUNDS, CLASSES, Comparison

_NUMBER = re.compile(r"([0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})(e[-+]?[0-9]{1,3})?")


class Limit(NamedTuple):
    class_name: str
    share: Fraction  # exact, so that 1 record of 100 does not pass 0.01

    @classmethod
    def parse(cls, text: str) -> "Limit":
        name, colon, share = (part.strip() for part in text.lower().partition(":"))
        start = f'--fail-above "{shortened(text)}":'
        if not colon:
            raise InputError(f"{start} write a class, a colon and a share, as in 0.001:0.01 or zero:0.")
        name = name.removeprefix(">").strip()
        by_name: dict[object, str] = dict(zip((0, *BOUNDS), CLASSES, strict=False))
        by_name |= {"zero": CLASSES[0], "infinite": CLASSES[-1], "inf": CLASSES[-1]}
        class_name = by_name.get(float(name) if _NUMBER.fullmatch(name) else name)
        if not class_name:
            known = ", ".join(name.removeprefix(">") for name in CLASSES)
            raise InputError(f"{start} there is no such class. Choose one of {known}.")
        number, whole = share.removesuffix("%").strip(), 100 if share.endswith("%") else 1
        if not _NUMBER.fullmatch(number) or Fraction(number) > whole:
            raise InputError(f"{start} the share must be from 0 to 1, or from 0% to 100%.")
        return cls(class_name, Fraction(number) / whole)

    def breaches(self, comparisons: Sequence[Comparison]) -> list[str]:
        """Each comparison is judged alone, so that a large stable symbol cannot hide a small unstable one."""
        return [
            f"{each.task}, {each.symbol}: {count:,} of {total:,} records ({_percent(count / total)}) are in"
            f" the class {self.class_name}, which passes the limit of {_percent(float(self.share))}."
            for each in comparisons
            if (count := each.counts[self.class_name]) > self.share * (total := each.counts["N"])
        ]


def _percent(share: float) -> str:
    return f"{100 * share:.4g}%"
