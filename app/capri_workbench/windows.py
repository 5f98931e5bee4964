"""The calls into Windows itself. Elsewhere this module can be imported, but not used."""

import ctypes
import sys
from ctypes import c_int, c_int64, c_size_t, c_uint32, c_uint64, c_void_p
from functools import cache
from typing import Any

_KILL_ON_JOB_CLOSE = 0x2000
_EXTENDED_LIMIT_INFORMATION = 9
_PROCESS_TERMINATE = 0x0001
_PROCESS_SET_QUOTA = 0x0100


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
        self._handle = _kernel().CreateJobObjectW(None, None)
        self._set_limits(_KILL_ON_JOB_CLOSE)
        if process := _kernel().OpenProcess(_PROCESS_TERMINATE | _PROCESS_SET_QUOTA, False, pid):
            _kernel().AssignProcessToJobObject(self._handle, process)
            _kernel().CloseHandle(process)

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
