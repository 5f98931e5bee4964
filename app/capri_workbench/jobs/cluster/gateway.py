"""The process that holds Dask's client, so that the window never waits for Dask or for its import.

JSON lines come on standard input: the settings, then orders. Events leave on standard output. When the input
ends, as it does when the workbench dies, the gateway gives back the cluster that it started.
"""

import asyncio
import json
import os
import sys
import threading
import time
import traceback
from collections.abc import Coroutine
from contextlib import AsyncExitStack, suppress
from typing import Any, TextIO

from capri_workbench.errors import InputError
from capri_workbench.jobs.cluster.attendant import attend, collect_news
from capri_workbench.jobs.cluster.clusters import connect, request_nodes
from capri_workbench.settings.cluster import ClusterSettings

_POLL_SECONDS = 0.25
_SECONDS_BETWEEN_SUBMISSIONS = 10
_SILENT_SCHEDULER_SECONDS = 120
_CLOSING_SECONDS = 30


class _Gateway:
    def __init__(self, settings: ClusterSettings, events: TextIO) -> None:
        self._settings, self._events = settings, events
        self._client: Any = None
        # The futures by key, each with the address of its worker.
        self._futures: dict[str, tuple[str, Any]] = {}
        self._being_asked: set[str] = set()
        self._tasks: set[asyncio.Task[None]] = set()

    def _send(self, kind: str, content: Any) -> None:
        with suppress(OSError):
            print(json.dumps([kind, content]), file=self._events, flush=True)

    def _spawn(self, work: Coroutine[Any, Any, None]) -> None:
        self._tasks.add(task := asyncio.create_task(work))
        task.add_done_callback(self._tasks.discard)

    async def run(self) -> None:
        async with AsyncExitStack() as stack:
            try:
                self._client = await connect(self._settings, stack)
                await request_nodes(self._client, self._settings)
                stack.callback(asyncio.create_task(self._replace_nodes()).cancel)
                await self._watch()
            except Exception as error:
                traceback.print_exc()
                causes = [error] if isinstance(error, InputError) else [error, error.__cause__]
                text = ": ".join(str(cause) or type(cause).__name__ for cause in causes if cause)
                self._send("fault", " ".join(text.split()))

    async def _replace_nodes(self) -> None:
        while True:
            await asyncio.sleep(_SECONDS_BETWEEN_SUBMISSIONS)
            try:
                await request_nodes(self._client, self._settings)
            except Exception:
                traceback.print_exc()  # A queue that refuses for a while must not end the running jobs.

    async def _watch(self) -> None:
        known = None
        while True:
            if self._client.status != "running":
                raise InputError("the connection to the scheduler broke")
            workers = await asyncio.wait_for(self._client.nthreads(), _SILENT_SCHEDULER_SECONDS)
            if workers != known:
                self._send("workers", known := workers)
            for address in {address for address, _ in self._futures.values()} - self._being_asked:
                self._being_asked.add(address)
                self._spawn(self._ask(address))
            await asyncio.sleep(max(_POLL_SECONDS, len(workers) / 100))

    async def _ask(self, address: str) -> None:
        keys = [key for key, (place, _) in self._futures.items() if place == address]
        # A worker that cannot answer soon leaves the scheduler's list, which is how its jobs are found lost.
        with suppress(Exception):
            answers = await self._client.run(collect_news, keys, workers=[address], on_error="ignore")
            for key, news in answers.get(address, {}).items():
                self._send("news", [key, news])
        self._being_asked.discard(address)

    def obey(self, kind: str, content: Any) -> None:
        if kind == "start":
            self._spawn(self._attend(*content))
        elif content in self._futures:
            self._futures.pop(content)[1].release()

    async def _attend(self, address: str, order: dict[str, Any]) -> None:
        key, outcome = order["key"], None
        try:
            # Bound to one worker, so that Dask never moves the job by itself.
            future = self._client.submit(attend, order, key=key, workers=[address], allow_other_workers=False)
            self._futures[key] = address, future
            outcome = await future
        except (ImportError, RuntimeError) as error:
            fault = f"Dask could not start the job ({error}). Install the workbench on every machine."
            outcome = {"ending": [None, fault]}
        except Exception:
            if key in self._futures and self._client.status == "running":
                traceback.print_exc()
        self._send("news", [key, outcome])


async def _main(events: TextIO) -> None:
    if not (first := sys.stdin.readline()):
        return
    gateway = _Gateway(ClusterSettings(**json.loads(first)), events)
    loop, running = asyncio.get_running_loop(), asyncio.create_task(gateway.run())

    def listen() -> None:
        with suppress(ValueError):
            for line in sys.stdin:
                loop.call_soon_threadsafe(gateway.obey, *json.loads(line))
        loop.call_soon_threadsafe(running.cancel)
        time.sleep(_CLOSING_SECONDS)
        os._exit(1)

    threading.Thread(target=listen, daemon=True).start()
    with suppress(asyncio.CancelledError):
        await running
    os._exit(0)


def serve() -> None:
    events = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(2, 1)
    asyncio.run(_main(events))
