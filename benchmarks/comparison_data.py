"""Writes CAPRI-shaped pairs of GDX files with known counts, far faster than the official library could.

DATAOUT(region, dim5, column, row, year) is sparse in columns, rows and years. About 30% of the records
differ, 1.6% by more than 0.001, and 0.04% are in one file only.
"""

import struct
import zlib
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from capri_workbench.results.gdx_data import data_head
from capri_workbench.results.gdx_layout import Entry
from capri_workbench.results.gdx_streaming_writer import header, tables

DOMAINS = ("region", "dim5", "column", "row", "year")
COLUMNS, ROWS, YEARS = 250, 600, 3
RECORDS_PER_REGION = 90_000
BOUNDS = (0, 0.001, 0.01, 0.1, 1, 10, 100)


def labels_for(records):
    regions = [f"R{number:07}" for number in range(round(records / RECORDS_PER_REGION))]
    others = [f"C{n}" for n in range(COLUMNS)] + [f"P{n}" for n in range(ROWS)]
    return [*regions, "", *others, *(str(2020 + 10 * n) for n in range(YEARS))], len(regions)


def region_records(region, region_count):
    """Keys as label numbers from 1, and both files' values, with 0 for no record."""
    random = np.random.default_rng(region)
    cells = np.flatnonzero(random.random(COLUMNS * ROWS) < 0.25)
    cells, years = np.repeat(cells, YEARS), np.tile(np.arange(YEARS), len(cells))
    kept = random.random(len(cells)) < 0.8
    cells, years = cells[kept], years[kept]
    start, size = region_count + 2, len(cells)
    keys = np.empty((size, 5), np.int32)
    keys[:, 0], keys[:, 1], keys[:, 2] = region + 1, region_count + 1, start + cells // ROWS
    keys[:, 3], keys[:, 4] = start + COLUMNS + cells % ROWS, start + COLUMNS + ROWS + years
    first = random.lognormal(2, 3, size)
    lot, exponent = random.random(size), random.random(size)
    change = np.where(lot < 0.016, 10 ** (-3 + 5.5 * exponent**3), 10 ** (-12 + 9 * exponent))
    second = np.where(lot < 0.3, first * (1 + change), first)
    first[lot > 0.9998], second[lot < 0.0002] = 0, 0
    return keys, first, second


def expected_counts(records):
    counts = np.zeros(9, np.int64)
    region_count = labels_for(records)[1]
    for region in range(region_count):
        _, first, second = region_records(region, region_count)
        alone = (first == 0) | (second == 0)
        deviation = np.abs(second - first)[~alone] / first[~alone]
        counts += [*((deviation > bound).sum() + alone.sum() for bound in BOUNDS), alone.sum(), len(first)]
    return counts.tolist()


def _encoded(keys, values):
    """As GAMS codes them: keys of four bytes, and a short step where only the year moves on."""
    changed = np.r_[0, (keys[1:] != keys[:-1]).argmax(axis=1)]
    rise = np.r_[0, np.diff(keys[:, 4])]
    is_short = (changed == 4) & (rise < 250)
    full = np.empty((len(keys), 30), np.uint8)
    full[:, 0] = np.where(is_short, 5 + rise, changed + 1)
    full[:, 1:21], full[:, 21], full[:, 22:] = keys.view(np.uint8), 10, values[:, None].view(np.uint8)
    wanted = np.ones((6, 30), bool)
    for skipped in range(6):
        wanted[skipped, 1 : 1 + 4 * skipped] = False
    return full[wanted[np.where(is_short, 5, changed)]].tobytes()


def _packed(data):
    blocks = (zlib.compress(data[start : start + 32768]) for start in range(0, len(data), 32768))
    return b"".join(struct.pack(">BH", 1, len(block)) + block for block in blocks)


def write(path, records, side, compressed=False, shuffled=False):
    """Side 0 or 1 of the pair. `shuffled` registers all labels in a random order."""
    labels, region_count = labels_for(records)
    order = np.random.default_rng(1).permutation(len(labels)) if shuffled else np.arange(len(labels))
    numbers = np.r_[0, np.argsort(order) + 1].astype(np.int32)
    pack = _packed if compressed else bytes

    def region_bytes(region):
        keys, *values = region_records(region, region_count)
        present = values[side] != 0
        keys, values = numbers[keys[present]], values[side][present]
        if shuffled:
            rows = np.argsort(keys[:, 2:].astype(np.int64) @ [2**40, 2**20, 1])
            keys, values = keys[rows], values[rows]
        return len(keys), pack(_encoded(keys, values))

    with open(path, "wb") as file, ThreadPoolExecutor(2) as pool:
        start, count = file.write(header([0] * 6, compressed)), 0
        file.write(pack(data_head(5)))
        for size, data in pool.map(region_bytes, order[order < region_count].tolist()):
            count += size
            file.write(data)
        file.write(pack(b"\xff"))
        _finish(file, start, count, [labels[number].encode() for number in order], compressed, pack)


def _finish(file, start, count, labels, compressed, pack):
    entry = Entry("DATAOUT", "parameter", DOMAINS, "SYNTHETIC results", start, count, compressed)
    offsets = []
    for table in tables(entry, labels, []):
        offsets.append(file.tell())
        file.write(pack(table))
    file.seek(0)
    file.write(header([*offsets[:4], offsets[0], offsets[4]], compressed))
