"""Whether the folders can be used, whether they lie in a good place, and how full their disks are."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from capri_workbench.doctor.findings import Finding, Situation
from capri_workbench.files import partial_path

LEAST_FREE_BYTES = 200 * 2**20
AMPLE_FREE_BYTES = 5 * 2**30
# Runs add about 100 characters, and GAMS and many Windows programs stop at 255 or 260.
LONGEST_FOLDER = 150
_CHOOSE = "choose another folder under Settings > Edit settings > Folders"
_TEMPORARY = "Temporary folder"
# What a run rewrites all the time.
_BUSY = ("Result folder", "Restart folder", "Scratch folder", "Reports and logs")
_SYNCED = re.compile(
    r"(OneDrive|Dropbox|Nextcloud|ownCloud|sciebo|Google Drive|iCloudDrive)($| - | \()", re.I
)
_NETWORK_SYSTEMS = ("nfs", "nfs4", "cifs", "smb3", "smbfs", "fuse.sshfs")


def folders(situation: Situation) -> Iterator[Finding]:
    written = {title: Path(path) for title, path in situation.written_folders.items()}
    try:
        written[_TEMPORARY] = Path(tempfile.gettempdir())
    except OSError:  # Python found none that it can write to.
        written[_TEMPORARY] = Path(os.environ.get("TEMP", "/tmp"))
    faults = {title: fault for title, path in written.items() if (fault := _write_fault(title, path))}
    usable = {title: path for title, path in written.items() if title not in faults}
    if usable:
        yield Finding("Folders", "ok", f"A test file was written in: {_listed(list(usable))}.")
    yield from faults.values()
    for title, path in situation.read_folders.items():
        yield _readable(title, path)
    yield from _places(usable)
    yield from _disks(written)


def _listed(titles: list[str]) -> str:
    return ", ".join(title.lower() for title in titles)


def _nearest_existing(path: Path) -> Path | None:
    return next((place for place in (path, *path.parents) if os.path.exists(place)), None)


def _write_fault(title: str, path: Path) -> Finding | None:
    """A folder that does not exist yet is not made: its parent is tried."""
    place = _nearest_existing(path) if path.is_absolute() else None
    other = {"Workspace folder": "move the workspace", _TEMPORARY: "set the variable TEMP to another folder"}
    way_out = other.get(title, _CHOOSE)
    if place is None:
        return Finding(title, "fault", f"{path} cannot be reached.", f"Connect its drive, or {way_out}.")
    if not place.is_dir():
        return Finding(title, "fault", f"{place} is a file, not a folder.", f"Rename it, or {way_out}.")
    first, second = (partial_path(place / "doctor") for _ in range(2))
    try:
        first.write_bytes(b"CAPRI")
        os.replace(first, second)
        second.unlink()
    except OSError as error:
        for leftover in (first, second):
            with suppress(OSError):
                leftover.unlink()
        remedy = (
            "Ask for the right to write there (Windows' controlled folder access can deny it too), "
            f"or {way_out}."
        )
        return Finding(title, "fault", f"Nothing can be written in {place}: {error.strerror}.", remedy)
    return None


def _readable(title: str, path: str) -> Finding:
    remedy = f"Connect its drive, or {_CHOOSE}."
    try:
        with os.scandir(path) as entries:
            is_empty = next(entries, None) is None
    except OSError as error:
        return Finding(title, "fault", f"{path} cannot be read: {error.strerror}.", remedy)
    if is_empty:
        return Finding(title, "warning", f"{path} is empty.", f"Copy the files into it, or {_CHOOSE}.")
    return Finding(title, "ok", path)


def _places(written: dict[str, Path]) -> Iterator[Finding]:
    busy = {title: path for title, path in written.items() if title in _BUSY}
    elsewhere = "choose folders on a local disk, such as C:\\CAPRI, under Settings > Edit settings"
    if synced := {title: service for title, path in busy.items() if (service := _sync_service(path))}:
        service = next(iter(synced.values()))
        detail = f"{service} synchronises: {_listed(list(synced))}. It holds files open, which slows runs."
        yield Finding("Synchronised", "warning", detail, f"Pause {service} during a run, or {elsewhere}.")
    if remote := [title for title, path in busy.items() if _is_on_network(path)]:
        detail = f"On the network: {_listed(remote)}. Runs are slower, and fail if the connection drops."
        yield Finding("Network drive", "warning", detail, f"Unless jobs run on a cluster, {elsewhere}.")
    longest = max(written.values(), key=lambda path: len(str(path)), default="")
    if len(str(longest)) > LONGEST_FOLDER:
        detail = f"{longest} has {len(str(longest))} characters. GAMS and Excel may not open files in it."
        yield Finding(
            "Long path", "warning", detail, "Move the workspace to a short path, such as C:\\CAPRI."
        )


def _sync_service(path: Path) -> str:
    roots = [root for name, root in os.environ.items() if name.upper().startswith("ONEDRIVE") and root]
    if any(path.is_relative_to(root) for root in roots):
        return "OneDrive"
    return next((found[1] for part in path.parts if (found := _SYNCED.match(part))), "")


def _is_on_network(path: Path) -> bool:
    real = Path(os.path.realpath(path))  # On Windows, this turns a mapped drive into its share.
    if real.drive:
        return re.fullmatch(r"(\\\\[?.]\\)?[A-Za-z]:", real.drive) is None
    try:
        import psutil
    except ImportError:
        return False  # The check of the libraries says so.
    mounts = [mount for mount in psutil.disk_partitions(all=True) if real.is_relative_to(mount.mountpoint)]
    return bool(mounts) and max(mounts, key=lambda mount: len(mount.mountpoint)).fstype in _NETWORK_SYSTEMS


def _disks(written: dict[str, Path]) -> Iterator[Finding]:
    seen = set()
    for path in written.values():
        place = _nearest_existing(path)
        if place is None or not place.is_dir() or place.stat().st_dev in seen:
            continue
        seen.add(place.stat().st_dev)
        free = shutil.disk_usage(place).free
        amount = f"{free / 2**30:.1f} GB" if free >= 2**30 else f"{free // 2**20} MB"
        detail = f"{amount} on the disk of {path}"
        if free >= AMPLE_FREE_BYTES:
            yield Finding("Free disk", "ok", detail)
        else:
            remedy = f"Delete old results and reports that you no longer need, or {_CHOOSE}."
            yield Finding("Free disk", "fault" if free < LEAST_FREE_BYTES else "warning", detail, remedy)
