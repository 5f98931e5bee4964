"""Everything that is different on Windows. Elsewhere each function does the plain thing, or nothing."""

import ctypes
import errno
import os
import re
import signal
import sys
from contextlib import suppress
from ctypes import c_int, c_int64, c_size_t, c_uint32, c_uint64, c_void_p
from functools import cache
from pathlib import Path
from typing import Any

IS_WINDOWS = sys.platform == "win32"
# For `creationflags`. QProcess sets it by itself whenever the workbench has no console.
NO_WINDOW = 0x08000000 if IS_WINDOWS else 0
# For `os.open`. Without it, the C library turns each line end that Python wrote into two returns and a feed.
BINARY = getattr(os, "O_BINARY", 0)
MAX_PATH_LENGTH = 259

_MAX_FOLDER_LENGTH = 247
_KILL_ON_JOB_CLOSE, _NO_CRASH_DIALOG = 0x2000, 0x0400
_EXTENDED_LIMIT_INFORMATION = 9
_ERROR_ICON = 0x10
_PROCESS_TERMINATE, _PROCESS_SET_QUOTA = 0x0001, 0x0100
_ES_CONTINUOUS, _ES_SYSTEM_REQUIRED = 0x80000000, 0x00000001
_FORBIDDEN = re.compile(r'[<>:"/\\|?*\x00-\x1f]')
_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[1-9¹²³])(?= *(\.|$))", re.IGNORECASE)


class _BasicLimits(ctypes.Structure):
    """JOBOBJECT_BASIC_LIMIT_INFORMATION"""

    _fields_ = (
        ("process_time", c_int64),
        ("job_time", c_int64),
        ("flags", c_uint32),
        ("minimum_working_set", c_size_t),
        ("maximum_working_set", c_size_t),
        ("active_processes", c_uint32),
        ("affinity", c_size_t),
        ("priority_class", c_uint32),
        ("scheduling_class", c_uint32),
    )


class _ExtendedLimits(ctypes.Structure):
    """JOBOBJECT_EXTENDED_LIMIT_INFORMATION"""

    _fields_ = (("basic", _BasicLimits), ("io_counters", c_uint64 * 6), ("memory", c_size_t * 4))


@cache
def _kernel() -> Any:
    if sys.platform == "win32":
        kernel = ctypes.WinDLL("kernel32")
        # Undeclared, a handle would be cut to 32 bits.
        for name, result, arguments in (
            ("CreateJobObjectW", c_void_p, (c_void_p, c_void_p)),
            ("SetInformationJobObject", c_int, (c_void_p, c_int, c_void_p, c_uint32)),
            ("AssignProcessToJobObject", c_int, (c_void_p, c_void_p)),
            ("TerminateJobObject", c_int, (c_void_p, c_uint32)),
            ("OpenProcess", c_void_p, (c_uint32, c_int, c_uint32)),
            ("CloseHandle", c_int, (c_void_p,)),
        ):
            function = getattr(kernel, name)
            function.restype, function.argtypes = result, arguments
        return kernel
    raise OSError("This needs Windows.")


class JobObject:
    """Holds a process and all that it starts. Windows ends them when our own process goes, however it goes.

    Where Windows refuses, as for a process that has ended already, the object holds nothing.
    """

    def __init__(self, pid: int) -> None:
        self._handle = _kernel().CreateJobObjectW(None, None) if IS_WINDOWS else None
        if self._handle:
            self._set_limits(_KILL_ON_JOB_CLOSE | _NO_CRASH_DIALOG)
            self._take(pid)
            with suppress(ImportError):
                self._take_early_children(pid)

    def _take(self, pid: int) -> None:
        if process := _kernel().OpenProcess(_PROCESS_TERMINATE | _PROCESS_SET_QUOTA, False, pid):
            _kernel().AssignProcessToJobObject(self._handle, process)
            _kernel().CloseHandle(process)

    def _take_early_children(self, pid: int) -> None:
        """A launcher, such as gams.exe or a virtual environment's python.exe, may have been quicker."""
        import psutil

        with suppress(psutil.Error, OSError):
            for child in psutil.Process(pid).children(recursive=True):
                self._take(child.pid)

    def _set_limits(self, flags: int) -> None:
        limits = _ExtendedLimits(_BasicLimits(flags=flags))
        _kernel().SetInformationJobObject(
            self._handle, _EXTENDED_LIMIT_INFORMATION, ctypes.byref(limits), ctypes.sizeof(limits)
        )

    def end_all(self) -> None:
        if self._handle:
            _kernel().TerminateJobObject(self._handle, 1)

    def release(self) -> None:
        """What still runs, such as a spreadsheet that the job opened, may go on."""
        if self._handle:
            self._set_limits(0)
            _kernel().CloseHandle(self._handle)
            self._handle = None


def program_name(stem: str) -> str:
    return f"{stem}.exe" if IS_WINDOWS else stem


def console_python() -> str:
    """This interpreter, for a child. pythonw.exe would give each program that the child starts a window."""
    return re.sub(r"(?i)pythonw\.exe$", "python.exe", sys.executable)


def provide_streams() -> None:
    """Under pythonw.exe the standard streams are None, which many libraries do not expect."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, mode, encoding="utf-8", errors="replace"))  # noqa: SIM115


def show_message(text: str) -> None:
    """A message box without Qt, for a program that has no console to print to."""
    if sys.platform == "win32" and console_python() != sys.executable:
        ctypes.WinDLL("user32").MessageBoxW(None, text, "CAPRI Workbench", _ERROR_ICON)


def leave_interrupts_to_parent() -> None:
    """Ctrl+C reaches every process of a console, and would fail a job that is about to be stopped."""
    if IS_WINDOWS:
        signal.signal(signal.SIGINT, signal.SIG_IGN)


def forbid_sleep(wanted: bool) -> None:
    _kernel().SetThreadExecutionState(c_uint32(_ES_CONTINUOUS | (_ES_SYSTEM_REQUIRED if wanted else 0)))


def code_pages() -> tuple[str, str]:
    """The encodings of Windows programs and of their consoles. Elsewhere, those of Western Europe."""
    return ("mbcs", "oem") if IS_WINDOWS else ("cp1252", "cp850")


def machine_name() -> str:
    if sys.platform == "win32":
        return os.environ.get("COMPUTERNAME", "")
    return os.uname().nodename


def set_lock(descriptor: int, wanted: bool) -> None:
    """Raises OSError at once if another process holds the file's lock."""
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK if wanted else msvcrt.LK_UNLCK, 1)
    else:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB if wanted else fcntl.LOCK_UN)


def check_not_held(path: Path) -> None:
    """Raises PermissionError if another program has the file open so that it cannot be replaced."""
    if IS_WINDOWS and path.is_file():
        os.rename(path, path)


def long_form(path: Path) -> Path:
    """The spelling in which Windows opens a path of any length. Short paths stay as they are."""
    if not IS_WINDOWS or len(full := os.path.abspath(path)) <= _MAX_FOLDER_LENGTH:
        return path
    if full.startswith(("\\\\?\\", "\\\\.\\")):
        return path
    return Path(f"\\\\?\\UNC{full[1:]}" if full.startswith("\\\\") else f"\\\\?\\{full}")


@cache
def limits_path_length() -> bool:
    """True unless an administrator has allowed long paths."""
    if sys.platform == "win32":
        with suppress(AttributeError):
            return not ctypes.WinDLL("ntdll").RtlAreLongPathsEnabled() & 0xFF
    return IS_WINDOWS


def length_fault(path: str) -> str:
    if len(path) <= MAX_PATH_LENGTH or not limits_path_length():
        return ""
    return (
        f"The path has {len(path)} characters, and Windows allows {MAX_PATH_LENGTH} on this machine. "
        "Shorten the name, or move the workspace to a folder such as C:\\CAPRI"
    )


def name_fault(name: str) -> str:
    """Why Windows cannot have a file or folder of this name; empty if it can."""
    if found := _FORBIDDEN.search(name):
        cause = f"holds the character {found[0]!r}"
    elif found := _DEVICE.match(name):
        cause = f"stands for the device {found[0].upper()}"
    elif name.endswith((".", " ")) and name not in (".", ".."):
        cause = "ends in a dot or a space"
    else:
        return ""
    return f'Windows does not allow the name "{name}", which {cause}. Choose another name'


def safe_name(name: str) -> str:
    """`name`, changed as little as Windows needs."""
    name = re.sub(r"[. ]$", "_", _FORBIDDEN.sub("_", name))
    return f"_{name}" if _DEVICE.match(name) else name


def advice(error: OSError) -> str:
    """What lies behind an error whose own words mislead on Windows; empty for any other."""
    if not IS_WINDOWS or not error.filename:
        return ""
    if error.errno == errno.EACCES and os.path.isfile(error.filename2 or error.filename):
        return "If another program, such as Excel, has the file open, close it there and try again"
    return length_fault(str(error.filename2 or error.filename))
