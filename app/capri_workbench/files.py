"""Reading users' text files, writing files whole, and finding paths as Windows users type them."""

import codecs
import errno
import io
import os
import re
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from capri_workbench import windows
from capri_workbench.errors import InputError
from capri_workbench.held_files import is_unsaved, open_to_read, put_in_place, replace

MAX_TEXT_BYTES = 16 * 2**20
_KEPT_NAME_LENGTH = 100
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UTF8_LETTER = re.compile(rb"[\xc2-\xf4][\x80-\xbf]")
_DEEPEST_FOLDER = 200
_CROWDED_FOLDER = 200
_REST_PER_SECOND_OF_LISTING = 200
# Of each crowded folder: until when its listing serves, and each name by its lower case.
_listings: dict[Path, tuple[float, dict[str, str]]] = {}
_DRIVE = re.compile(r"[A-Za-z]:/")


def read_bytes(path: Path, limit: int = MAX_TEXT_BYTES) -> bytes:
    try:
        with open_to_read(path) as file:
            data = file.read(limit + 1) if os.fstat(file.fileno()).st_size <= limit else None
    except FileNotFoundError:
        raise InputError("the file does not exist. Check its name and folder.", path) from None
    except OSError as error:
        cause = "it is a folder" if os.path.isdir(path) else error.strerror
        raise InputError(f"the file cannot be read: {cause}.", path) from None
    if data is None or len(data) > limit:
        raise InputError(f"the file is larger than the limit of {limit // 2**20} MB for its kind.", path)
    return data


def encoding_of(data: bytes) -> str:
    """The encoding that a mark names; else UTF-16 or UTF-8 where they fit; else Western Windows."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:200]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[0::2])):
        if high_bytes.count(0) > 0.7 * len(high_bytes):
            return encoding
    for encoding in ("utf-8", "cp1252"):
        with suppress(UnicodeDecodeError):
            data.decode(encoding)
            return encoding
    return "latin-1"


def decode_text(data: bytes, path: Path) -> str:
    """Text with `\\n` as its only line end."""
    encoding = encoding_of(data)
    try:
        text = _decoded(data, encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"the text is not valid {encoding}. Save it again as UTF-8.", path, line) from None
    text = text.rstrip("\0\x1a").lstrip("\ufeff").replace("\n\ufeff", "\n")
    if "\0" in text or text.startswith("{\\rtf"):
        raise InputError("this is not a text file. Save it as plain text.", path)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _decoded(data: bytes, encoding: str) -> str:
    """Two editors can leave some lines in UTF-8 and others in Western Windows."""
    if encoding not in ("utf-8-sig", "cp1252", "latin-1"):
        return data.decode(encoding)
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8")

    def decoded_line(line: bytes) -> str:
        for candidate in ("utf-8", "cp1252"):
            with suppress(UnicodeDecodeError):
                return line.decode(candidate)
        return line.decode("latin-1")

    if encoding != "utf-8-sig" and not _UTF8_LETTER.search(data):
        return data.decode(encoding)
    return "".join(map(decoded_line, io.BytesIO(data.removeprefix(codecs.BOM_UTF8))))


def read_text(path: Path, limit: int = MAX_TEXT_BYTES) -> str:
    """Read a text file however Notepad or Excel saved it."""
    return decode_text(read_bytes(path, limit), path)


def partial_path(path: Path) -> Path:
    """A fresh name beside `path` that no listing of results takes for a finished file."""
    owner = f"{_machine()}{os.getpid():x}.{os.urandom(3).hex()}"
    return windows.long_form(path.with_name(f".partial-{owner}-{path.name[-_KEPT_NAME_LENGTH:]}"))


@cache
def _machine() -> str:
    return f"{zlib.crc32(os.fsencode(windows.machine_name())):08x}"[:6]


def is_abandoned(path: Path) -> bool:
    """Whether this is a partial file whose writer ran on this machine, and has gone."""
    if not (owner := re.match(rf"\.partial-{_machine()}([0-9a-f]{{1,8}})\.", path.name)):
        return False
    import psutil

    try:
        writer = psutil.Process(int(owner[1], 16))
        # After a reboot, another process may have the number.
        return writer.status() == psutil.STATUS_ZOMBIE or path.stat().st_mtime < psutil.boot_time()
    except psutil.NoSuchProcess:
        return True
    except (psutil.Error, OSError):
        return False


def is_partial(path: Path) -> bool:
    return path.name.startswith(".partial-") or is_unsaved(path)


def remove_leftover(path: str) -> None:
    """Remove a partial file or a scratch folder that a job of ours made."""
    import shutil

    with suppress(OSError):
        shutil.rmtree(path, ignore_errors=True) if os.path.isdir(path) else os.unlink(path)


def flush_to_disk(path: Path) -> None:
    """Without this, a power cut can leave a renamed file with its name but not its content."""
    with suppress(PermissionError, IsADirectoryError), open(path, "rb+") as file:
        os.fsync(file.fileno())


def name_fault(path: str) -> str:
    """Why Windows could not have this path; empty if it could. Elsewhere, what exists already may stay."""
    folder, name = os.path.split(path)
    if not name:
        return ""
    fault = "" if _DRIVE.fullmatch(f"{name}/") else windows.name_fault(name)
    if fault and (windows.IS_WINDOWS or not os.path.lexists(path)):
        return fault
    return name_fault(folder)


def prepare_place(path: Path) -> None:
    """Make the folder for a new file. Results travel, so names that Windows forbids are refused anywhere."""
    if fault := name_fault(str(path)):
        raise OSError(errno.EINVAL, fault, str(path))
    windows.long_form(path.parent).mkdir(parents=True, exist_ok=True)


@contextmanager
def written_whole(path: Path, is_precious: bool = True) -> Iterator[Path]:
    """Yield a path to write to. It becomes `path` when the block ends well, and vanishes if not.

    If another program holds `path` open, precious data is kept beside it.
    """
    path = Path(os.path.realpath(path)) if os.path.islink(path) else path.absolute()
    prepare_place(path)
    partial = partial_path(path)
    try:
        yield partial
        put_in_place({path: partial}) if is_precious else replace(partial, path)
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        with suppress(OSError):
            partial.unlink()


def write_bytes(path: Path, data: bytes, is_precious: bool = True) -> None:
    with written_whole(path, is_precious) as partial:
        partial.write_bytes(data)


def write_text(path: Path, text: str, is_precious: bool = True) -> None:
    write_bytes(path, text.encode("utf-8", "replace"), is_precious)


def joined(base: Path, typed: str) -> Path:
    """`typed`, with either slash and perhaps in quotes, against `base`. Looks at no disk."""
    text = typed.strip().strip('"').replace("\\", "/").replace("\0", "\ufffd")
    # Elsewhere than on Windows, "C:/x" must not turn into a folder named "C:" in the workspace.
    return Path(os.path.normpath(text if _DRIVE.match(text) else os.path.join(base, text)))


def match_case(path: Path) -> Path:
    """`path` as the disk spells it, as far as it exists. The exact spelling wins."""
    if path.parent == path or os.path.lexists(path) or len(path.parts) > _DEEPEST_FOLDER:
        return path
    parent = match_case(path.parent)
    if not os.path.lexists(parent / path.name):
        wanted = path.name.lower()
        with suppress(OSError, ValueError):
            return parent / min(name for name in os.listdir(parent) if name.lower() == wanted)
    return parent / path.name


def spellings_in(folder: Path | str) -> dict[str, str]:
    """The names in a folder, by their lower case."""
    with suppress(OSError, ValueError):
        return {name.lower(): name for name in sorted(os.listdir(folder), reverse=True)}
    return {}


def match_case_of_output(path: Path) -> Path:
    """The same for a file that is about to be written, and so is likely to be absent.

    Each of 10,000 jobs that write to one folder would list it. They share a listing for a moment instead,
    which is safe because a plan spells each of its outputs in one way.
    """
    folder = match_case(path.parent)
    if os.path.lexists(folder / path.name):
        return folder / path.name
    began = time.monotonic()
    until, names = _listings.get(folder, (0.0, {}))
    if began >= until:
        names = spellings_in(folder)
        if len(names) > _CROWDED_FOLDER:
            for expired in [each for each, listing in list(_listings.items()) if listing[0] <= began]:
                _listings.pop(expired, None)
            _listings[folder] = began + (time.monotonic() - began) * _REST_PER_SECOND_OF_LISTING, names
    return folder / names.get(path.name.lower(), path.name)


def find_path(base: Path, typed: str) -> Path:
    """Resolve a path as a user typed it: either slash, and any letter case."""
    return match_case(joined(base, typed))
