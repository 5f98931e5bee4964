"""Feeds damaged GDX files to the kernel, built with the address and undefined-behaviour sanitizers.

python benchmarks/fuzz_kernel.py [--cases N] [--seed S] [GDX FILE...]

Each file must be read or refused in words. The kernel must not accept a parameter that the plain Python
decoder reads otherwise. Linux and gcc only.
"""

import argparse
import faulthandler
import os
import random
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from capri_workbench.errors import InputError
from capri_workbench.results.kernel import library

SECONDS_PER_CASE = 60


def sanitizer_runtime():
    """Python itself is not sanitized, so the runtime is loaded ahead of it. `None` if there is none."""
    with suppress(OSError, subprocess.CalledProcessError):
        found = subprocess.check_output(["gcc", "-print-file-name=libasan.so"], text=True).strip()
        return found if sys.platform == "linux" and os.path.isabs(found) else None
    return None


def run_sanitized(words):
    sources = sorted(Path(library.__file__).with_name("source").glob("*.c"))
    with tempfile.TemporaryDirectory() as folder:
        flags = ["-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all", "-g", "-O1"]
        subprocess.run(["gcc", *flags, "-shared", "-fPIC", *sources, "-o", f"{folder}/kernel.so"], check=True)
        settings = {
            "LD_PRELOAD": sanitizer_runtime(),
            "ASAN_OPTIONS": "detect_leaks=0",
            "PYTHONMALLOC": "malloc",
        }
        return subprocess.call([sys.executable, __file__, "--in", folder, *words], env=os.environ | settings)


def write_seeds(folder, generator):
    """Files that are mostly records, in several dimensions and orders of labels."""
    from capri_workbench.results import Cube, write_gdx
    from capri_workbench.results.special import Special

    values = [
        1.0,
        2.0,
        Special("EPS"),
        Special("NA"),
        Special("Monday"),
        *(generator.random() for _ in range(20)),
    ]
    for dimension, label_count, size in ((0, 1, 1), (1, 300, 200), (2, 40, 1500), (5, 4, 600), (20, 2, 40)):
        keys = [tuple(f"l{generator.randrange(label_count)}" for _ in range(dimension)) for _ in range(size)]
        pair = [folder / f"seed{dimension}{side}.gdx" for side in "ab"]
        for path in pair:
            generator.shuffle(keys)
            write_gdx(
                path, [Cube.from_records("p", "*" * dimension, {k: generator.choice(values) for k in keys})]
            )
        yield pair


def mutated(data, generator):
    data = bytearray(data)
    for _ in range(generator.choice([1, 1, 1, 2, 8])):
        place, size = generator.randrange(len(data)), generator.choice([1, 4, 9, 200])
        match generator.randrange(8):
            case 0:
                data[place : place + size] = bytes([generator.choice([0, 255])]) * len(
                    data[place : place + size]
                )
            case 1:
                source = generator.randrange(len(data))
                piece = data[source : source + size][: len(data) - place]
                data[place : place + len(piece)] = piece
            case 2:
                del data[place + 1 : generator.choice([place + 1 + size, len(data)])]
            case 3 | 4:
                data[place] ^= 1 << generator.randrange(8)
            case _:
                data[place] = generator.choice([0, 1, 2, 4, 5, 6, 10, 11, 20, 21, 127, 128, 254, 255])
    return data


def exercise(path, original, partner, generator):
    """Whether the file was accepted."""
    from capri_workbench.results import list_symbols, read_cube
    from capri_workbench.results.gdx_layout import open_layout
    from capri_workbench.results.small_gdx import read_small_symbol
    from capri_workbench.stability import compare
    from capri_workbench.stability.differences import find_differences
    from capri_workbench.stability.merging import merge_files

    with open_layout(path) as layout:
        if not layout.suits_kernel:
            return False
    symbol = generator.choice(list_symbols(path) or list_symbols(original))
    outcomes = []
    for use in (
        lambda: read_cube(path, symbol.name),
        lambda: compare(path, original, symbol.name),
        lambda: compare(original, path, symbol.name),
        lambda: compare(path, path, symbol.name),
        lambda: compare(partner, path, symbol.name),
        lambda: compare(path, partner, symbol.name),
        lambda: find_differences(partner, path, symbol.name),
    ):
        try:
            outcomes.append(use())
        except InputError as error:
            assert str(path) in str(error), error
            outcomes.append(None)
    assert len({outcome is None for outcome in outcomes}) == 1, "Only some of the loops saw the damage."
    with suppress(InputError):
        merge_files([partner, path], symbol.name, path.with_name("merged.gdx"), lambda share: None)
    if (cube := outcomes[0]) is not None and cube.domains:
        assert list(cube.to_dict()) == list(read_small_symbol(path, symbol.name))
    return cube is not None


def fuzz(arguments):
    library.PATH = str(arguments.folder / "kernel.so")
    assert library.is_available()
    generator, path = random.Random(arguments.seed), arguments.folder / "damaged.gdx"
    pairs = [*write_seeds(arguments.folder, generator)] * max(len(arguments.files) // 5, 1)
    pairs += [(file, file) for file in arguments.files]
    accepted = 0
    for case in range(arguments.cases):
        faulthandler.dump_traceback_later(SECONDS_PER_CASE, exit=True)
        original, partner = generator.choice(pairs)
        path.write_bytes(mutated(original.read_bytes(), generator))
        try:
            with suppress(InputError):
                accepted += exercise(path, original, partner, generator)
        except Exception as error:
            error.add_note(f"Case {case} of seed {arguments.seed}, from {original.name}")
            raise
    print(f"{arguments.cases} damaged files: {accepted} read, {arguments.cases - accepted} refused, no fault")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="more files to damage")
    parser.add_argument("--cases", type=int, default=20_000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--in", dest="folder", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.folder:
        fuzz(arguments)
    elif sanitizer_runtime():
        sys.exit(run_sanitized(sys.argv[1:]))
    else:
        print("Skipped: this needs gcc with its address sanitizer, on Linux")
