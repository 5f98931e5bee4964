"""GAMS's rules for labels."""

from collections.abc import Iterable

MAX_LABEL_BYTES = 63


def label_key(label: str) -> bytes:
    """Labels ignore trailing spaces and the case of ASCII letters: `Abc` is `ABC`, but `Ä` is not `ä`."""
    return label.rstrip(" ").encode("utf-8", "surrogatepass").lower()


def decoded(raw: bytes) -> str:
    """A GDX file records no encoding. What is not UTF-8 is taken for Western Windows."""
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return raw.decode("cp1252", "backslashreplace")


def decoded_labels(raw_labels: list[bytes]) -> list[str]:
    """Decode a file's labels so that they stay distinct, even if it spells `ö` in two encodings."""
    present = set(map(bytes.lower, raw_labels))
    labels = []
    for raw in raw_labels:
        label = decoded(raw)
        if not raw.isascii() and label.encode() != raw and label_key(label) in present:
            label = raw.decode("ascii", "backslashreplace")
        labels.append(label)
    return labels


class LabelTable:
    """Numbers names from 0 in the order in which they are met. The first spelling is kept."""

    def __init__(self) -> None:
        self.labels: list[str] = []
        self._numbers: dict[bytes, int] = {}

    def add(self, labels: Iterable[str]) -> list[int]:
        numbers = []
        for label in labels:
            number = self._numbers.setdefault(label_key(label), len(self.labels))
            if number == len(self.labels):
                self.labels.append(label.rstrip(" "))
            numbers.append(number)
        return numbers
