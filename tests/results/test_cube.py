import math
import pickle
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from capri_workbench.errors import InputError
from capri_workbench.results import Cube
from capri_workbench.results.record_ids import record_ids
from capri_workbench.results.special import Special


def test_importing_the_packages_loads_no_heavy_library():
    code = "import sys, capri_workbench.results, capri_workbench.stability; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert {"numpy", "gams", "pandas", "PySide6"}.isdisjoint(loaded.split())


def test_labels_ignore_the_case_of_ascii_letters_only():
    cube = Cube.from_records("p", ["a", "b"], {("Abc", "Ä"): 1, ("ABC ", "ä"): 2})
    assert cube.to_dict() == {("Abc", "Ä"): 1, ("Abc", "ä"): 2}


@pytest.mark.parametrize(
    ("records", "cause"),
    [
        ({("de",): 1, ("DE",): 2}, "occurs twice"),
        ({("a", "b"): 1}, "one label for each domain"),
        ({"a": 1}, "not a tuple"),
        ({(2017,): 1}, "not text"),
    ],
)
def test_bad_keys_are_refused(records, cause):
    with pytest.raises(InputError, match=cause):
        Cube.from_records("p", ["a"], records)


def test_special_values_compute_as_floats_and_keep_their_names():
    records = {("a",): math.nan, ("b",): -math.inf, ("c",): Special("EPS"), ("d",): -0.0}
    values = pickle.loads(pickle.dumps(Cube.from_records("p", ["*"], records).to_dict()))
    assert [repr(value) for value in values.values()] == ["NA", "-INF", "EPS", "-0.0"]
    assert values["c",] + 1 == 1
    assert math.isnan(values["a",])


@given(st.lists(st.lists(st.sampled_from([0, 1, 2**31 - 1]), min_size=20, max_size=20), max_size=8))
def test_record_ids_order_twenty_wide_dimensions_like_their_rows(rows):
    rows = rows + rows[:1]
    ids = record_ids(np.array(rows, np.int32).reshape(len(rows), 20)).tolist()
    pairs = list(zip(rows, ids, strict=True))
    assert all((a < b, a == b) == (i < j, i == j) for a, i in pairs for b, j in pairs)
