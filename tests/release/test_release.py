import hashlib
import json
import shutil
import zipfile
from pathlib import Path

import pytest

from capri_workbench.cli.main import main
from capri_workbench.errors import InputError
from capri_workbench.release.archives import files_under
from capri_workbench.release.manifest import Number, previous_release, read_number

PUBLISH = ("run", "Publish stable release", "--json", "--set")


@pytest.fixture(scope="module")
def tested(capri, small_demo, features_run, tmp_path_factory):
    """A workspace with two countries that is tested, has the features' report, and release 3.0."""
    folder = shutil.copytree(small_demo[0], tmp_path_factory.mktemp("release"), dirs_exist_ok=True)
    assert "Run that batch first" in capri(*PUBLISH, "Release number=3.0", cwd=folder).stderr
    shutil.copytree(Path(features_run[1]["report"]).parent, folder / "output/batch/features")
    assert capri(*PUBLISH, "Release number=3.0", cwd=folder).returncode == 0
    return folder


@pytest.fixture
def copy(tested, tmp_path):
    return shutil.copytree(tested, tmp_path / "moved")


@pytest.fixture(scope="module")
def retested(tested, capri, tmp_path_factory):
    """A copy, tested again with a changed scenario. Its only variant comes from another machine."""
    folder = shutil.copytree(tested, tmp_path_factory.mktemp("retested") / "moved")
    shutil.copy(folder / "scenarios/yield_shock.yaml", folder / "scenarios/premium_cut.yaml")
    shutil.copytree(folder / "output/experiments/results_solver2", folder / "from laptop")
    shutil.rmtree(folder / "output/experiments/results_oldmach")
    (folder / "b.txt").write_text(
        "MACRO = variants oldmach\nMACRO = otherMachineResults from laptop\n"
        "include = batchfiles/stability_test.txt"
    )
    assert capri("batch", "b.txt", cwd=folder).returncode == 0
    return folder


def test_a_release_has_its_report_and_archives_whose_checksums_hold(tested):
    release = tested / "releases/3.0"
    for line in (release / "SHA256SUMS").read_text().splitlines():
        checksum, name = line.split("  ")
        assert hashlib.sha256((release / name).read_bytes()).hexdigest() == checksum
    code = zipfile.ZipFile(release / "code_3.0.zip").namelist()
    assert {
        "definition/capri.yaml",
        "batchfiles/stability_test.txt",
        "python/capri_models/__init__.py",
    } <= set(code)
    assert not any(name.endswith((".ini", ".pyc")) for name in code)
    report = (release / "test_report.html").read_text(encoding="utf-8")
    for words in (
        "jobs ended well",
        "Totals per task",
        "<svg",
        "eproducible",
        "numpy",
        "vector instructions off",
    ):
        assert words in report
    assert "Synthetic data" in (release / "release_notes.md").read_text(encoding="utf-8")
    assert main(["verify", str(release)]) == 0


def test_the_database_unpacks_into_a_new_workspace_and_runs_a_scenario(tested, capri, tmp_path):
    capri("init", tmp_path)
    zipfile.ZipFile(tested / "releases/3.0/database_3.0.zip").extractall(tmp_path / "output/results")
    done = capri("run", "Run scenario without market model", "--set", "Countries=NL,NO", cwd=tmp_path)
    assert done.returncode == 0 and not (tmp_path / "output/results/checkpoints").exists()


def test_a_release_is_never_overwritten(copy, capri):
    before = (copy / "releases/3.0/SHA256SUMS").read_bytes()
    done = capri(*PUBLISH, "Release number=03.00", cwd=copy)
    assert done.returncode == 1 and "never changes" in done.stderr
    assert (copy / "releases/3.0/SHA256SUMS").read_bytes() == before
    assert [path.name for path in (copy / "releases").iterdir()] == ["3.0"]


def test_the_notes_list_what_moved_and_nothing_else(retested, capri):
    capri(*PUBLISH, "Release number=3.1", "--set", "Remarks for the release notes=<b>x</b>", cwd=retested)
    notes = (retested / "releases/3.1/release_notes.md").read_text(encoding="utf-8")
    moved = {line.split("|")[1].strip() for line in notes.splitlines() if ".gdx |" in line}
    assert moved and all("premium_cut" in name for name in moved)
    assert "- Changed: scenarios/premium_cut.yaml\n" in notes and "<b>" not in notes.replace("\\<", "")


def test_failed_features_block_a_release_unless_the_user_insists(copy, capri):
    (copy / "batchfiles/supported_features.txt").write_text(
        "task = Merge country data\nCountries = KO\nexecute = gamsrun"
    )
    capri("batch", "batchfiles/supported_features.txt", cwd=copy)
    assert "did not end well" in capri(*PUBLISH, "Release number=4.0", cwd=copy).stderr
    capri(*PUBLISH, "Release number=4.0", "--set", "Publish although supported features failed=ON", cwd=copy)
    assert "1 of 1 jobs did not end well" in (copy / "releases/4.0/test_report.html").read_text(
        encoding="utf-8"
    )


@pytest.mark.parametrize("status", ["changed", "missing", "unlisted"])
def test_verify_notices_damage(tested, tmp_path, capsys, status):
    release = shutil.copytree(tested / "releases/3.0", tmp_path / "3.0")
    archive, sums = release / "database_3.0.zip", release / "SHA256SUMS"
    if status == "changed":
        archive.write_bytes(archive.read_bytes()[:-1] + b"x")
    elif status == "missing":
        archive.unlink()
    else:
        sums.write_text("".join(line for line in sums.read_text().splitlines(True) if "database" not in line))
    assert main(["verify", str(release), "--json"]) == 1
    faults = [file for file in json.loads(capsys.readouterr().out)["files"] if file["status"] != "ok"]
    assert faults == [{"file": archive.name, "status": status}]
    assert main(["verify", str(release / "code_3.0.zip")]) == 0
    assert main(["verify", str(tmp_path)]) == 2


def test_another_machine_s_results_join_as_oldmach(retested):
    assert not list((retested / "output/experiments/results_oldmach").rglob("*.gdx"))
    oldmach, solver2 = (
        retested / f"output/results/capreg/res_17_{name}.gdx" for name in ("oldmach", "solver2")
    )
    assert oldmach.read_bytes() == solver2.read_bytes()


def test_releases_are_ordered_by_number(tmp_path):
    for name in ("2.9", "2.10", "3.1", "notes.old"):
        (tmp_path / name).mkdir()
    assert previous_release(tmp_path, Number(3, 0)) == tmp_path / "2.10"
    with pytest.raises(InputError, match="no release number"):
        read_number("../3")


def test_version_control_and_outputs_stay_out_of_an_archive(tmp_path):
    for name in (".svn/auth", "out/big.gdx", "sub/model.gms"):
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).touch()
    assert list(files_under(tmp_path, "gams/", [tmp_path / "out"])) == ["gams/sub/model.gms"]
