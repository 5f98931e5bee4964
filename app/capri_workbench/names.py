"""How names that users type are matched."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

_SECRET = re.compile(
    r"pass(word|wd|phrase)|credential|\bsvn|\b(pwd|secret|api ?key|user ?id)\b|\b(pass|token)$|pwd$", re.I
)
LOGIN_IN_ADDRESS = re.compile(r"(?<=://)[^/\s]*@")


@lru_cache(maxsize=8192)
def name_key(name: str) -> str:
    """Keywords, task names and titles ignore letter case, spaces, and whether "ö" is one letter or two."""
    return "".join(unicodedata.normalize("NFC", name).lower().split())


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence, with a space before it, that offers the nearest known name; empty if none is near."""
    import difflib

    spellings = {name_key(candidate): candidate for candidate in known}
    nearest = difflib.get_close_matches(name_key(name)[:200], spellings, n=1, cutoff=0.6)
    return f' Did you mean "{spellings[nearest[0]]}"?' if nearest else ""


def is_secret(name: str) -> bool:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_]+", " ", name).strip()
    return _SECRET.search(words) is not None


def shortened(text: str, width: int = 80) -> str:
    return text if len(text) <= width else text[: width - 1] + "…"


def heading_anchors(headings: Iterable[str]) -> list[str]:
    """What a link into a Markdown page calls each of its headings, by GitHub's rule."""
    seen: Counter[str] = Counter()
    anchors = []
    for heading in headings:
        anchor = re.sub(r"[^\w -]", "", heading.strip().lower()).replace(" ", "-")
        anchors.append(f"{anchor}-{seen[anchor]}" if seen[anchor] else anchor)
        seen[anchor] += 1
    return anchors


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")
