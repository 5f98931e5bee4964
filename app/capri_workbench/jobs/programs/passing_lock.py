"""A lock whose file is there only while it is held, for folders that are the user's."""

import os
from contextlib import suppress

from capri_workbench.jobs.locks import FileLock
from capri_workbench.windows import IS_WINDOWS


class PassingLock(FileLock):
    """Unlike a lock file that names a process, it also ends when a holder on another machine dies."""

    def acquire(self) -> bool:
        while super().acquire():
            assert self._descriptor is not None
            # The last holder may have removed the file that we opened.
            with suppress(FileNotFoundError):
                if os.path.samestat(os.fstat(self._descriptor), os.stat(self.path)):
                    return True
            super().release()
        return False

    def release(self) -> None:
        if self._descriptor is None:
            return
        if IS_WINDOWS:
            super().release()  # Windows removes no file that anyone has open.
        with suppress(OSError):
            self.path.unlink()
        super().release()
