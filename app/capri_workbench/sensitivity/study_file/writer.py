"""Writes a study as the text that reads back as the same study."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import replace

from capri_workbench.sensitivity.study import STUDY_VERSION, Factor, Indicator, Study
from capri_workbench.sensitivity.study_file.factors import TARGET_KEYS
from capri_workbench.sensitivity.study_file.indicators import usual_model

_PLAIN = re.compile(r"-?\w[\w .()/<>=+*-]*(?<! )")


def study_text(study: Study) -> str:
    lines = [f"version: {STUDY_VERSION}"]
    if study.description:
        lines.append(f"description: {_written(study.description)}")
    lines.append(f"task: {_written(study.task)}")
    lines += _block("settings", study.settings)
    lines += _block("factors", {factor.name: _factor(factor) for factor in study.factors}) or ["factors:"]
    if study.correlations.source:
        lines.append(f"correlations: {_written(study.correlations.source)}")
    else:
        rows: dict[str, dict[str, float]] = {}
        for (first, second), value in study.correlations.pairs.items():
            rows.setdefault(first, {})[second] = value
        lines += _block("correlations", rows)
    if study.rules:
        lines += ["exclude:", *(f"  - {_written(rule.text)}" for rule in study.rules)]
    design = {key: getattr(study.sampling, key) for key in ("method", "draws", "seed", "seconds", "target")}
    lines.append(f"design: {_written(design)}")
    lines += _block("indicators", {indicator.name: _indicator(indicator) for indicator in study.indicators})
    return "\n".join(lines) + "\n"


def study_key(study: Study) -> str:
    """Changes with all that the study says, but for its description and the order of its settings."""
    plain = replace(study, description="", settings=dict(sorted(study.settings.items())))
    return hashlib.sha256(study_text(plain).encode(errors="replace")).hexdigest()


def _block(title: str, entries: Mapping[str, object]) -> list[str]:
    lines = [f"  {_written(key)}: {_written(value)}" for key, value in entries.items()]
    return [f"{title}:", *lines] if lines else []


def _factor(factor: Factor) -> dict[str, object]:
    keys: dict[str, object] = {part: getattr(factor.target, part) for part in TARGET_KEYS}
    if factor.follows:
        keys |= {"follows": factor.follows, "difference": factor.difference}
    elif spread := factor.distribution:
        keys |= {
            "distribution": "" if spread.kind == "uniform" or spread.choices else spread.kind,
            "mean": spread.mean,
            "deviation": spread.deviation,
            "min": spread.low,
            "mode": spread.mode,
            "max": spread.high,
            "choices": spread.choices,
            "from": spread.source[0],
            "from column": spread.source[1],
        }
    keys["whole"] = "true" if factor.is_whole else ""
    return {key: value for key, value in keys.items() if value not in (None, "", ())}


def _indicator(indicator: Indicator) -> dict[str, object]:
    usual = Indicator(name=indicator.name, model=usual_model(indicator), line=indicator.line)
    return {
        field.replace("_", " "): value
        for field, value in vars(indicator).items()
        if value != getattr(usual, field)
    }


def _written(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_written(key)}: {_written(each)}" for key, each in value.items()) + "}"
    if isinstance(value, tuple | list):
        return f"[{', '.join(map(_written, value))}]"
    if not isinstance(value, str):
        return str(value).removesuffix(".0")
    if _PLAIN.fullmatch(value):
        return value
    if value.isprintable():
        return "'" + value.replace("'", "''") + "'"
    # The reader takes "C:\n…" for a mistyped path, unless a space goes first.
    return ('" ' if value[1:2] == ":" else '"') + "".join(map(_escaped, value)) + '"'


def _escaped(letter: str) -> str:
    if letter == '"':
        return '\\"'
    return letter if letter.isprintable() and letter != "\\" else letter.encode("unicode_escape").decode()
