"""Makes or finds the Dask cluster that the settings describe. Only the gateway imports this."""

import logging
import os
import shlex
import shutil
import socket
import sys
import tempfile
from contextlib import AsyncExitStack
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import dask
from distributed import Client, LocalCluster, Security

from capri_workbench.errors import InputError
from capri_workbench.settings.cluster import ClusterSettings
from capri_workbench.settings.setup import MAX_PROCESSORS

_CONNECT_SECONDS = 10
# Dask serves HTTP even without a dashboard, and by default on every interface.
_LOOPBACK = "127.0.0.1:0"
_OWN_SCHEDULER = {"distributed.scheduler.http.routes": [], "distributed.scheduler.worker-ttl": "60s"}


async def connect(settings: ClusterSettings, stack: AsyncExitStack) -> Any:
    """A client. Closing `stack` ends all that was started for it."""
    options = {"asynchronous": True, "set_as_default": False}
    if settings.kind == "scheduler":
        seconds = os.environ.get("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", _CONNECT_SECONDS)
        client = Client(settings.scheduler, security=_client_security(settings), timeout=seconds, **options)
    else:
        dask.config.set(_OWN_SCHEDULER)
        cluster = _local_cluster() if settings.kind == "local" else _queue_cluster(settings, stack)
        client = Client(await stack.enter_async_context(cluster), **options)
    return await stack.enter_async_context(client)


async def request_nodes(client: Any, settings: ClusterSettings) -> None:
    """Submit the queue's jobs that are missing: all at first, and later those that ran out of time."""
    if settings.kind in ("slurm", "pbs"):
        client.cluster.scale(jobs=settings.nodes)
        await client.cluster


def _client_security(settings: ClusterSettings) -> Any:
    if not settings.tls_ca:
        return None
    return Security(
        tls_ca_file=settings.tls_ca,
        tls_client_cert=settings.tls_cert,
        tls_client_key=settings.tls_key or None,
        require_encryption=True,
    )


def _local_cluster() -> Any:
    # The worker's threads only wait for their jobs, and the workbench's limit decides how many there are.
    return LocalCluster(
        n_workers=1,
        threads_per_worker=MAX_PROCESSORS,
        memory_limit=0,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": _LOOPBACK},
        # Other users of the machine can reach loopback too.
        security=True if find_spec("cryptography") else None,
        silence_logs=logging.ERROR,
        asynchronous=True,
    )


def _queue_cluster(settings: ClusterSettings, stack: AsyncExitStack) -> Any:
    from dask_jobqueue import PBSCluster, SLURMCluster

    kind = SLURMCluster if settings.kind == "slurm" else PBSCluster
    if not shutil.which(submit := kind.job_cls.submit_command):
        raise InputError(f"{submit} is not on the PATH. Start the workbench on a login node of the cluster.")
    # Only its owner can enter this folder.
    secrets = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="tls-", dir=settings.folder)))
    fresh, certificate, key = Security.temporary(), secrets / "certificate.pem", secrets / "key.pem"
    certificate.write_text(fresh.tls_ca_file)
    key.write_text(fresh.tls_worker_key)
    files = {
        f"tls_{role}_{part}": str(path)
        for role in ("client", "scheduler", "worker")
        for part, path in (("cert", certificate), ("key", key))
    }
    words = ["--tls-ca-file", certificate, "--tls-cert", certificate, "--tls-key", key]
    words += ["--no-dashboard", "--dashboard-address", _LOOPBACK]

    def configured(name: str) -> Any:
        return dask.config.get(f"jobqueue.{settings.kind}.{name}", None)

    interface = settings.interface or configured("interface")
    place = {"interface": interface} if interface else {"host": socket.gethostname()}
    return kind(
        job_cls=type("Job", (kind.job_cls,), {"__init__": _without_security(kind.job_cls)}),
        cores=settings.cores,
        processes=1,
        memory=settings.node_memory or configured("memory") or f"{4 * settings.cores} GB",
        walltime=settings.walltime or _site_walltime(settings.kind),
        queue=settings.queue or None,
        account=settings.account or None,
        interface=interface,
        job_name="capri",
        python=shlex.quote(configured("python") or sys.executable),
        worker_extra_args=[*(configured("worker-extra-args") or ()), *(shlex.quote(str(w)) for w in words)],
        security=Security(tls_ca_file=str(certificate), require_encryption=True, **files),
        scheduler_options={"dashboard": False, "dashboard_address": _LOOPBACK, **place},
        asynchronous=True,
    )


def _site_walltime(kind: str) -> str:
    """dask-jobqueue's own default of half an hour would cut most CAPRI jobs short."""
    configured = str(dask.config.get(f"jobqueue.{kind}.walltime"))
    return "24:00:00" if configured == "00:30:00" else configured


def _without_security(job_class: Any) -> Any:
    """dask-jobqueue would put the paths of the TLS files into its script without quotes."""

    def initialise(job: Any, *arguments: Any, security: Any, **options: Any) -> None:
        job_class.__init__(job, *arguments, **options)

    return initialise
