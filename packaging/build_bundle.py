"""Builds the Windows installer and the portable zip file, with Python and all libraries inside."""

import argparse
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

from bundle import products, runtime
from first_run import PYTHON, ROOT, RUN_LOCK, TEST_LOCK, UV, SetupError, prepare
from system_libraries import has_module

_TOOLS = ("uv", "hatchling", "ziglang", "distlib")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--to", type=Path, default=ROOT / "dist", metavar="DIR", help="default: dist")
    add("--without-gams", action="store_true", help="leave out gamspy_base, which is proprietary")
    add("--python", type=Path, metavar="ZIP", help="an embeddable Python (default: fetch python.org's)")
    add("--lock", type=Path, default=ROOT / "packaging" / RUN_LOCK, metavar="FILE", help="other libraries")
    add("--only", choices=["zip", "installer"], help="default: both")
    add("--quick", action="store_true", help="do not compress")
    return parser


def build(arguments: argparse.Namespace, scratch: Path) -> None:
    version = runpy.run_path(str(ROOT / "app" / "capri_workbench" / "__init__.py"))["__version__"]
    pins = runtime.requirements(arguments.lock, not arguments.without_gams)
    folder = scratch / "bundle"
    print("Python", flush=True)
    archive = arguments.python or runtime.fetch_python(scratch)
    python_version = runtime.unpack_python(archive, folder / "python")
    name = f"capri-workbench-{version}" + ("-without-gams" if arguments.without_gams else "")
    if not runtime.is_official(archive):
        print(f"This is not python.org's {runtime.PYTHON_VERSION}, so the files are named as a test.")
        name += "-test"
    print("Libraries", flush=True)
    runtime.add_libraries(pins, folder / "python", python_version)
    print("The program and its kernel", flush=True)
    runtime.add_program(folder / "python")
    products.complete(folder)
    print(f"Packing. The folder's path may have {products.longest_folder(folder)} characters.", flush=True)
    if arguments.only != "installer":
        products.write_zip(folder, scratch / f"{name}-portable.zip", arguments.quick)
    if arguments.only != "zip":
        products.write_installer(folder, scratch / f"{name}-setup.exe", version, arguments.quick)
    for product in sorted(scratch.glob(f"{name}-*")):
        placed = product.replace(arguments.to / product.name)
        print(f"{placed} ({placed.stat().st_size / 1e6:.0f} MB)")
    if not arguments.without_gams:
        print("These files hold gamspy_base. Passing them on needs GAMS's permission.")


def main() -> int:
    arguments = _parser().parse_args()
    try:
        if arguments.only != "zip":
            products.find_makensis()
        if not all(map(has_module, _TOOLS)):
            if Path(sys.executable) == PYTHON:
                raise SetupError(
                    f"Build tools are missing. Run: {PYTHON} -m pip install {UV} -r packaging/{TEST_LOCK}"
                )
            prepare(TEST_LOCK)
            return subprocess.call([str(PYTHON), __file__, *sys.argv[1:]])
        arguments.to.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".", dir=arguments.to) as scratch:
            build(arguments, Path(scratch).resolve())
    except (SetupError, OSError, subprocess.CalledProcessError) as error:
        print(error, file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
