"""The release notes: what moved since the previous release."""

import re
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path

from capri_workbench.errors import InputError
from capri_workbench.names import counted
from capri_workbench.release.manifest import Manifest, read_manifest
from capri_workbench.release.verifying import verify
from capri_workbench.stability import CLASSES, compare
from capri_workbench.task import Context

_MAX_NAMES = 200


def _plain(text: str) -> str:
    """Keeps users' text from being read as Markdown or HTML."""
    return re.sub(r"([\\`*<>\[\]|#&])", r"\\\1", " ".join(text.split()))


def release_notes(
    context: Context, now: Manifest, clean: Path, previous: Path | None, is_synthetic: bool
) -> str:
    lines = [f"# Release {now.number}", ""]
    if is_synthetic:
        lines += ["**Synthetic data.** The results come from made-up input, and are not observations.", ""]
    if remarks := context.values["release_remarks"].strip():
        lines += [_plain(remarks), ""]
    lines += [
        f"Unpack `{now.number.database_archive}` into `output/results`. `capri verify` checks the files.",
        "",
    ]
    if previous is None:
        return "\n".join([*lines, "This is the first release, so there is nothing to compare it with.", ""])
    before = read_manifest(previous)
    lines += [
        f"## Results that moved since {before.number}",
        "",
        *_moved(context, now, before, clean, previous),
        "",
    ]
    lines += [
        f"## Code and data that changed since {before.number}",
        "",
        *_changed(now.code, before.code),
        "",
    ]
    return "\n".join(lines)


def _changed(now: Mapping[str, str], before: Mapping[str, str]) -> list[str]:
    changes = [
        f"- {'New' if name not in before else 'Changed' if name in now else 'Removed'}: {_plain(name)}"
        for name in sorted({*now, *before})
        if now.get(name) != before.get(name)
    ]
    more = [f"- And {len(changes) - _MAX_NAMES:,} more."] if len(changes) > _MAX_NAMES else []
    return changes[:_MAX_NAMES] + more or ["None."]


def _moved(context: Context, now: Manifest, before: Manifest, clean: Path, previous: Path) -> Iterator[str]:
    old, new = ({n: s for n, s in m.database.items() if n.lower().endswith(".gdx")} for m in (before, now))
    archive = previous / before.number.database_archive
    if verify(archive)[0].status != "ok":
        raise InputError("the previous release's database does not match its checksum. Restore it.", archive)
    rows = []
    with zipfile.ZipFile(archive) as packed:
        for name in sorted(name for name in old.keys() & new.keys() if old[name] != new[name]):
            earlier = Path(packed.extract(name, context.folders.scratch / "previous"))
            for comparison in compare(earlier, clean / name):
                counts = (f"{comparison.counts[column]:,}" for column in (*CLASSES, "N"))
                if comparison.counts[CLASSES[0]]:
                    rows.append(f"| {_plain(name)} | {_plain(comparison.symbol)} | {' | '.join(counts)} |")
            earlier.unlink()
    yield f"Of {counted(len(old.keys() & new.keys()), 'result file')} in both releases, " + (
        "these have symbols that moved. Deviations are relative to the earlier release."
        if rows
        else "none moved."
    )
    if rows:
        yield from (
            "",
            f"| File | Symbol | {' | '.join((*CLASSES, 'N'))} |",
            "|---|---|" + "--:|" * (len(CLASSES) + 1),
        )
        yield from rows
    if only_one := old.keys() ^ new.keys():
        yield ""
        yield from _changed(*(dict.fromkeys(only_one & side.keys(), "") for side in (new, old)))
