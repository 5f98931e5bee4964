import json

import pytest

from capri_workbench.cli.main import main
from capri_workbench.results import Cube, write_gdx


@pytest.mark.parametrize(
    ("limits", "code"),
    [
        (["0.001:0.01"], 0),
        ([">0.001:1%", "infinite:0", "1:0"], 0),
        (["1e-3:0.9%"], 1),
        (["infinite:0", "zero:0"], 1),
        *(([bad], 2) for bad in ("0.001", "0.002:0", "zero:2", "zero:-1", "zero:nan", "N:0", "zero:", ":")),
    ],
)
def test_the_gate_sets_the_exit_code_and_keeps_the_json_whole(tmp_path, capsys, limits, code):
    records = {(str(number),): 1.0 for number in range(100)}
    write_gdx(tmp_path / "a.gdx", [Cube.from_records("p", "*", records)])
    write_gdx(tmp_path / "b.gdx", [Cube.from_records("p", "*", records | {("7",): 1.5})])
    words = ["compare", str(tmp_path / "a"), str(tmp_path / "b"), "--json"]
    assert main([*words, *(f"--fail-above={limit}" for limit in limits)]) == code
    output = capsys.readouterr()
    assert len(json.loads(output.out)["comparisons"]) == (code != 2)
    assert ["", "a, p: 1 of 100 records (1%)", "--fail-above"][code] in output.err
