"""Giving up long work when its caller no longer wants the result."""

from collections.abc import Callable

IsCancelled = Callable[[], bool]


class CancelledError(Exception):
    """The caller's `cancelled()` said yes."""


def stop_if(cancelled: IsCancelled | None) -> None:
    if cancelled and cancelled():
        raise CancelledError
