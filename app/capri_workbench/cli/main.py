"""Parses the command line. Each command's module loads only when it is called."""

import argparse
import atexit
import gc
import importlib
import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from capri_workbench import __version__
from capri_workbench.doctor.error_report import catching, identity, saved_message
from capri_workbench.errors import InputError, explain_os_error
from capri_workbench.shipped import MODELS

BAD_INPUT = 2


def _positive(text: str) -> int:
    if not (text.isascii() and text.isdigit() and 1 <= int(text) <= 1024):
        raise argparse.ArgumentTypeError(f'"{text}" is not a whole number from 1 to 1024')
    return int(text)


def _add_cluster_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("cluster", "These go before the ini's settings.").add_argument
    add("--executor", choices=["local", "dask"], help="where jobs run. Each flag below implies dask")
    add("--cluster", choices=["local", "scheduler", "slurm", "pbs"], help="the kind (default: local)")
    add("--scheduler", metavar="ADDRESS", help="a running scheduler, such as tls://head:8786")
    add("--tls-ca", "--tls-ca-file", metavar="FILE", help="the certificate of the scheduler's authority")
    add("--tls-cert", metavar="FILE", help="your certificate")
    add("--tls-key", metavar="FILE", help="your key, unless the certificate's file holds it")
    add("--nodes", metavar="N", help="SLURM and PBS: the workers to ask for (default: 1)")
    add("--cores", metavar="N", help="the cores of each (default: 1)")
    add("--node-memory", metavar="SIZE", help="the memory of each (default: 4 GB a core)")
    add("--walltime", metavar="H:MM:SS", help="the time of each (default: 24:00:00)")
    add("--queue", metavar="NAME", help="the partition or queue")
    add("--account", metavar="NAME", help="the account to charge")
    add("--interface", metavar="NAME", help="the network interface that the nodes share, such as ib0")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="capri",
        description="Runs CAPRI tasks and batch files, and tests their stability. Without a command it opens "
        "the window.",
        epilog="Exit codes: 0 all went well, 1 a job failed, 2 bad input.",
    )
    parser.add_argument("--version", action="version", version=f"CAPRI Workbench {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, summary: str, *shared: argparse.ArgumentParser) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, parents=shared)

    output, model, workspace, running = (argparse.ArgumentParser(add_help=False) for _ in range(4))
    output.add_argument("--json", action="store_true", help="print one JSON document and nothing else")
    model.add_argument(
        "--model", default="capri", choices=list(MODELS), type=str.lower, help="the bundled model"
    )
    model.add_argument(
        "--data", metavar="DIR", help="the folder with the model's data (default: synthetic data)"
    )
    workspace.add_argument("--ini", metavar="FILE", help="default: caprinew.ini in the current folder")
    workspace.add_argument(
        "--definition", metavar="FILE", help="YAML or GGIG XML (default: the ini names it)"
    )
    running.add_argument("--jobs", type=_positive, metavar="N", help="keep at most N processors busy")
    _add_cluster_flags(running)
    resuming = argparse.ArgumentParser(add_help=False)
    resuming.add_argument("--resume", action="store_true", help="reuse the last run's jobs that still hold")
    compiling = argparse.ArgumentParser(add_help=False)
    compiling.add_argument("--compile-only", action="store_true", help="check each job, and run none")

    command("init", "Make a workspace.", model).add_argument("dir", metavar="DIR")
    demo = command(
        "demo", "Make a workspace and run the stability test in it.", model, running, resuming, output
    )
    demo.add_argument("--dir", help="the workspace (default: the model's name and -demo, such as capri-demo)")
    files = argparse.ArgumentParser(add_help=False)
    files.add_argument(
        "files",
        nargs="+",
        metavar="BATCH",
        help="BATCH [ARG...], or as in GGIG: INI XML BATCH [ARG...]. %%1 to %%4 stand for the arguments",
    )
    command("plan", "Check a batch file, and run nothing.", files, workspace, output)
    batch = command(
        "batch", "Check a batch file and run it.", files, workspace, running, resuming, compiling, output
    )
    leniency = batch.add_mutually_exclusive_group()
    leniency.add_argument(
        "--skip-bad-lines", action="store_true", help="run without the lines that have faults"
    )
    leniency.add_argument(
        "--strict", action="store_true", help="with INI XML BATCH: stop if a line has a fault"
    )
    batch.add_argument("--exp-ref", metavar="DIR", help="have GAMS write EXP and REF files to this folder")
    importing = command("import-ggig", "Write a GGIG definition as YAML.")
    importing.add_argument("xml", metavar="XML")
    importing.add_argument("--to", "-o", metavar="FILE", help="default: the XML file's name, with .yaml")
    importing.add_argument("--force", action="store_true", help="replace the file if it exists")
    run = command("run", "Run one task.", workspace, running, compiling, output)
    run.add_argument("task", metavar="TASK")
    run.add_argument("--set", action="append", default=[], metavar='"Title=value"', help="change a setting")
    study = command(
        "study",
        "Design a sensitivity study, run it, and fit its meta-models.",
        workspace,
        running,
        resuming,
        compiling,
        output,
    )
    study.add_argument("file", metavar="FILE", help="a study's file, or its name in the folder studies")
    part = study.add_mutually_exclusive_group()
    part.add_argument("--only-design", action="store_true", help="write the design, and run no draw")
    part.add_argument("--only-collect", action="store_true", help="gather the draws that have run")
    compare = command("compare", "Count the differences between two files or two folders.", output)
    compare.add_argument("first", metavar="A")
    compare.add_argument("second", metavar="B")
    compare.add_argument("--symbol", metavar="S", help="default: every symbol")
    compare.add_argument("--jobs", type=_positive, metavar="N", help="use at most N processors")
    compare.add_argument(
        "--fail-above",
        action="append",
        default=[],
        metavar="CLASS:SHARE",
        help="exit with 1 if more than this share of the records is in the class, as in 0.001:0.01",
    )
    explain = command("explain", "Say where and why results differ.", workspace, output)
    explain.add_argument("paths", nargs="*", metavar="PATH", help="two files, or a list of comparisons")
    explain.add_argument("--symbol", metavar="S", help="default: every symbol")
    explain.add_argument("--task", metavar="T", help="default: every task")
    explain.add_argument(
        "--class", dest="class_name", metavar="CLASS", help="such as zero, 0.001 or infinite"
    )
    explain.add_argument("--floor", metavar="X", help="leave out absolute deviations up to X")
    explain.add_argument(
        "--top", type=_positive, default=10, metavar="N", help="list the N largest deviations"
    )
    explain.add_argument("--reproduce", metavar="FILE", help="write the smallest batch file that shows it")
    export = command("export", "Write a symbol of a GDX file as CSV, XLSX or Parquet.")
    export.add_argument("file", metavar="FILE")
    export.add_argument("--symbol", metavar="S", required=True)
    export.add_argument("--to", "-o", metavar="OUT", required=True, help="ends in .csv, .xlsx or .parquet")
    export.add_argument("--force", action="store_true", help="replace the file if it exists")
    design = command("design", "Write a correlated Latin hypercube on (0, 1).", output).add_argument
    design("--correlation", metavar="CSV", required=True, help="its first row and column name the factors")
    design("--draws", metavar="N", help="default: 100")
    design("--seed", metavar="S", help="default: 1")
    design("--to", "-o", metavar="OUT.csv", required=True, help="gets one column for each factor")
    design("--seconds", metavar="X", help="the longest time to search (default: 1)")
    design("--target", metavar="X", help="the mean deviation that is enough, in per cent (default: 0.05)")
    design("--pdf", metavar="FILE", help="also write the scatter matrix")
    design("--force", action="store_true", help="replace the files if they exist")
    history = command("history", "List past runs, one run's jobs, or how two runs differ.", workspace, output)
    history.add_argument("runs", nargs="*", metavar="RUN", help="none, one or two numbers from the list")
    verify = command("verify", "Check a release's archives against their checksums.", output)
    verify.add_argument("release", metavar="RELEASE", help="a release's folder, or one of its archives")
    command("doctor", "Check the installation, and say how to mend each fault.", workspace, output)
    return parser


def main(words: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    arguments = _parser().parse_args(words)
    if arguments.command is None:
        from capri_workbench.gui.application import main as open_window

        return open_window([])
    if words is None:
        _spare_the_collector()
    try:
        return _run(arguments)
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except KeyboardInterrupt:
        return 1
    except InputError as error:
        return _refuse(arguments, str(error), error.line)
    except OSError as error:
        return _refuse(arguments, explain_os_error(error), 0)
    except Exception as error:
        _refuse(arguments, saved_message(error, _ini(arguments)), 0)
        return 1


def _spare_the_collector() -> None:
    """For a process of our own. It would search the loaded modules for garbage, on import and at the end."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)


def _ini(arguments: argparse.Namespace) -> Path | None:
    path = Path(getattr(arguments, "ini", None) or "caprinew.ini")
    return path if os.path.isfile(path) else None


def _run(arguments: argparse.Namespace) -> int:
    """An unexpected error in a slot or a thread lets the jobs go on, but the command fails."""
    met: set[object] = set()

    def report(error: BaseException) -> None:
        if identity(error) not in met:
            met.add(identity(error))
            print(saved_message(error, _ini(arguments)), file=sys.stderr)

    with catching(report):
        module = importlib.import_module(f"capri_workbench.cli.{arguments.command.replace('-', '_')}")
        return int(module.run(arguments)) or int(bool(met))


def _refuse(arguments: argparse.Namespace, message: str, line: int) -> int:
    print(message, file=sys.stderr)
    if getattr(arguments, "json", False):
        diagnostic = {"line": line, "severity": "error", "message": message}
        content = "comparisons" if arguments.command in ("compare", "demo") else "jobs"
        print(json.dumps({"error": message, content: [], "diagnostics": [diagnostic]}))
    return BAD_INPUT
