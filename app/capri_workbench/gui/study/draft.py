"""A study as it is being typed. It holds texts, right or wrong, and `parse_study` judges their YAML."""

import itertools
import math
import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar, Literal, NamedTuple, Self

import yaml

from capri_workbench.names import name_key
from capri_workbench.reading.yaml_node import Node
from capri_workbench.reading.yaml_parser import parse_yaml
from capri_workbench.sensitivity.running.places import NOTE_COLUMN, OWN_COLUMNS
from capri_workbench.sensitivity.study import STUDY_VERSION
from capri_workbench.sensitivity.study_file.factors import TARGET_KEYS

Part = Literal["task", "factors", "correlations", "exclude", "indicators", "design"]
_KEYS_OF_KIND = {
    "uniform": ("min", "max"),
    "triangular": ("min", "mode", "max"),
    "normal": ("mean", "deviation", "min", "max"),
    "lognormal": ("mean", "deviation", "min", "max"),
    "observed": ("from", "from column"),
    "choice": ("choices",),
    "follows": ("follows", "difference"),
}
_TOP_KEYS = (
    *("version", "description", "task", "settings", "factors"),
    *("correlations", "exclude", "design", "indicators"),
)


@dataclass(eq=False)
class Entry:
    """It remembers the values that are out of use, so that trying another distribution loses nothing."""

    KEYS: ClassVar[tuple[str, ...]] = ()
    LISTS: ClassVar[tuple[str, ...]] = ("choices", "labels", "decision only")
    CODES: ClassVar[tuple[str, ...]] = ("distribution", "method", "aggregate", "absent", "model", "terms")

    name: str = ""
    texts: dict[str, str] = field(default_factory=dict)
    lists: dict[str, list[str]] = field(default_factory=dict)

    @classmethod
    def read(cls, name: str, node: Node) -> Self:
        entry = cls(name)
        for key, value in node.mapping(cls.KEYS).items():
            if key in cls.LISTS:
                entry.lists[key] = [item.text() for item in value.entries()]
            else:
                entry.texts[key] = value.text().lower() if key in cls.CODES else value.text()
        return entry

    def get(self, key: str) -> str:
        return self.texts.get(key, "")

    def uses(self, key: str) -> bool:
        return True

    @property
    def has_unused(self) -> bool:
        return any(not self.uses(key) for key in (*self.texts, *self.lists))

    def written(self) -> dict[str, str | list[str]]:
        values = ((key, self.lists.get(key) or self.get(key)) for key in self.KEYS if self.uses(key))
        return {key: value for key, value in values if value}


class FactorEntry(Entry):
    """Following another is a further kind of `distribution` here. A file need not name the kind."""

    KEYS = (
        *TARGET_KEYS,
        "distribution",
        *dict.fromkeys(itertools.chain(*_KEYS_OF_KIND.values())),
        "whole",
    )

    @classmethod
    def read(cls, name: str, node: Node) -> Self:
        entry = super().read(name, node)
        signs = {"choices": "choice", "from": "observed", "mode": "triangular", "mean": "normal"}
        implied = next((kind for key, kind in signs.items() if key in entry.texts | entry.lists), "uniform")
        named = "follows" if entry.get("follows") else entry.get("distribution").replace("-", "")
        entry.texts["distribution"] = named or implied
        return entry

    @property
    def kind(self) -> str:
        return self.get("distribution") or "uniform"

    def uses(self, key: str) -> bool:
        if key in TARGET_KEYS:
            return key in self.texts
        if key == "whole":
            return self.kind != "choice"
        return key in ("distribution", *_KEYS_OF_KIND.get(self.kind, self.KEYS))

    def written(self) -> dict[str, str | list[str]]:
        values = super().written()
        if self.kind in ("uniform", "follows"):
            values.pop("distribution", None)
        return values


class IndicatorEntry(Entry):
    KEYS = (
        *("file", "symbol", "labels", "aggregate", "absent", "above"),
        *("model", "terms", "decision", "decision only"),
    )

    @classmethod
    def read(cls, name: str, node: Node) -> Self:
        entry = super().read(name, node)
        if entry.get("decision"):
            entry.texts.setdefault("model", "heckman")
        return entry

    def uses(self, key: str) -> bool:
        return not key.startswith("decision") or self.get("model") == "heckman"


class SamplingEntry(Entry):
    KEYS = ("method", "draws", "seed", "seconds", "target")

    def uses(self, key: str) -> bool:
        return key not in ("seconds", "target") or self.get("method") in ("", "lhs")


class Place(NamedTuple):
    part: Part
    entry: Entry | None = None


@dataclass(eq=False)
class Draft:
    """`correlation_file` is None while the correlations are typed as `pairs`."""

    description: str = ""
    task: str = ""
    settings: dict[str, str] = field(default_factory=dict)
    factors: list[FactorEntry] = field(default_factory=list)
    correlation_file: str | None = None
    pairs: dict[tuple[str, str], str] = field(default_factory=dict)
    rules: list[str] = field(default_factory=list)
    sampling: SamplingEntry = field(default_factory=SamplingEntry)
    indicators: list[IndicatorEntry] = field(default_factory=list)

    @classmethod
    def read(cls, text: str, path: Path) -> Self:
        """Raises InputError for what the window could not show, and so would lose."""
        root = parse_yaml(text, path)
        top = dict.fromkeys(_TOP_KEYS, Node("", path, 0)) | root.mapping(_TOP_KEYS)
        if top["version"].text() not in ("", str(STUDY_VERSION)):
            raise top["version"].error(f"this program reads studies of version {STUDY_VERSION}.")
        draft = cls(
            description=" ".join(top["description"].text().splitlines()),
            task=top["task"].text(),
            settings={
                title.text(): ", ".join(map(Node.text, value.entries())) if value.is_list else value.text()
                for title, value in top["settings"].pairs()
            },
            factors=[FactorEntry.read(name.text(), node) for name, node in top["factors"].pairs()],
            rules=[rule.text() for rule in top["exclude"].entries()],
            sampling=SamplingEntry.read("", top["design"]),
            indicators=[IndicatorEntry.read(name.text(), node) for name, node in top["indicators"].pairs()],
        )
        if top["correlations"].is_mapping:
            for first, others in top["correlations"].pairs():
                draft.pairs |= {(first.text(), name.text()): value.text() for name, value in others.pairs()}
        else:
            draft.correlation_file = top["correlations"].text() or None
        return draft

    @property
    def entries(self) -> list[Entry]:
        return [*self.factors, *self.indicators]

    def lines(self) -> Iterator[tuple[str, Place]]:
        """Each entry takes one line, so that a fault's line leads back to it."""
        yield f"version: {STUDY_VERSION}", Place("task")
        for key, text in (("description", self.description), ("task", self.task)):
            if text:
                yield _line(key, text), Place("task")
        yield from _block("settings", ((_line(*pair), Place("task")) for pair in self.settings.items()))
        yield from _entries("factors", self.factors) if self.factors else [("factors:", Place("factors"))]
        if self.correlation_file:
            yield _line("correlations", self.correlation_file), Place("correlations")
        elif self.correlation_file is None:
            rows: dict[str, dict[str, str]] = {}
            for (first, second), text in self.pairs.items():
                rows.setdefault(first, {})[second] = text
            yield from _block("correlations", ((_line(*row), Place("correlations")) for row in rows.items()))
        yield from _block("exclude", ((f"- {_flow(rule)}", Place("exclude")) for rule in self.rules))
        if sampling := self.sampling.written():
            yield _line("design", sampling), Place("design")
        yield from _entries("indicators", self.indicators)

    def text(self) -> str:
        return "".join(f"{line}\n" for line, _ in self.lines())

    def unused_name(self, *words: str) -> str:
        """A name that GAMS and the rules accept, made of these words."""
        plain = unicodedata.normalize("NFKD", " ".join(words)).encode("ascii", "ignore").decode()
        first, *rest = re.findall("[A-Za-z0-9]+", plain.lstrip("0123456789 ")) or ["value"]
        first = first.lower() if first.isupper() else first[0].lower() + first[1:]
        stem = (first + "".join(word[0].upper() + word[1:] for word in rest))[:28]
        stem = stem if stem[0].isalpha() else f"x{stem}"
        taken = {
            "and",
            "or",
            "not",
            *OWN_COLUMNS,
            NOTE_COLUMN,
            *(name_key(entry.name) for entry in self.entries),
        }
        names = itertools.chain([stem], (f"{stem}{number}" for number in itertools.count(2)))
        return next(name for name in names if name_key(name) not in taken)

    def rename(self, entry: Entry, name: str) -> None:
        """Whatever refers to the entry follows it, unless the two names could be another's."""
        old, entry.name = entry.name, name
        others = {name_key(each.name) for each in self.entries if each is not entry}
        if others & {name_key(old), name_key(name)}:
            return

        def renamed(text: str) -> str:
            return name if name_key(text) == name_key(old) else text

        for each in self.entries:
            each.texts |= {key: renamed(each.get(key)) for key in ("follows", "decision") if each.get(key)}
            each.lists["decision only"] = list(map(renamed, each.lists.get("decision only", [])))
        self.pairs = {(renamed(first), renamed(second)): text for (first, second), text in self.pairs.items()}
        word_or_text = re.compile(rf"""(["']).*?\1|\b{re.escape(old)}\b""", re.IGNORECASE)
        self.rules = [word_or_text.sub(lambda found: renamed(found[0]), rule) for rule in self.rules]

    def remove(self, entry: Entry) -> None:
        self.factors = [each for each in self.factors if each is not entry]
        self.indicators = [each for each in self.indicators if each is not entry]
        kept = {name_key(factor.name) for factor in self.factors}
        self.pairs = {pair: text for pair, text in self.pairs.items() if set(map(name_key, pair)) <= kept}


class _Dumper(yaml.SafeDumper):
    """Our reader takes every value as text, so none needs quotes to stay one."""

    yaml_implicit_resolvers = {}  # noqa: RUF012


def _flow(value: object) -> str:
    options = {"default_flow_style": True, "allow_unicode": True, "sort_keys": False, "width": math.inf}
    written: str = yaml.dump([value], Dumper=_Dumper, **options)  # type: ignore[call-overload]
    return " ".join(written.splitlines())[1:-1]


def _line(key: str, value: object) -> str:
    return f"{_flow(key)}: {_flow(value)}"


def _block(key: str, lines: Iterable[tuple[str, Place]]) -> Iterator[tuple[str, Place]]:
    for number, (line, place) in enumerate(lines):
        if not number:
            yield f"{key}:", Place(place.part)
        yield f"  {line}", place


def _entries(part: Part, entries: Iterable[Entry]) -> Iterator[tuple[str, Place]]:
    return _block(part, ((_line(entry.name, entry.written()), Place(part, entry)) for entry in entries))
