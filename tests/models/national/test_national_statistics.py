import contextlib
import random

import pytest

from capri_models.capri.national.statistics import read_statistics
from capri_workbench.task import InputError

EUROSTAT = """freq,crops,strucpro,geo\\TIME_PERIOD\t2014 \t2015 \t2016 \t2017 \t2018
A,C1110,AR,NO\t100.00 \t: c\t120.00 b\t130.00 \t140.00
A,C1110,PR_HU_EU,NO\t500.00 \t: \t720.00 \t650.00 \t7000.00
A,C1110,YI_HU_EU,NO\t5.00 \t: \t: \t0.50 \t5.00
A,C0000,AR,NO\t1 \t1 \t1 \t1 \t1
"""
FAO = """Area,Element,Item,Year,Unit,Value
Norway,Yield,Wheat,2014,kg/ha,4000
Norway,Yield,Wheat,2015,kg/ha,4400
Norway,Import quantity,Wheat and products,2014,1000 t,100
Norway,Domestic supply quantity,Wheat and products,2014,1000 t,700
"""


def prepare(chain, **files):
    (chain.folder / "own").mkdir()
    for name, text in files.items():
        (chain.folder / "own" / name.replace("_", ".")).write_text(text)
    chain.run("Prepare national database", national_statistics="own")
    return chain.records("coco/coco1_outputNO.gdx")


def test_gaps_are_filled_and_mistakes_give_way(chain):
    data = prepare(chain, a_tsv=EUROSTAT)
    assert data["NO", "SWHE", "LEVL", "2015"] == pytest.approx(110)
    assert data["NO", "SWHE", "YILD", "2016"] == pytest.approx(6)
    assert data["NO", "SWHE", "YILD", "2017"] == pytest.approx(5, rel=1e-3)
    assert data["NO", "SWHE", "GROF", "2018"] == pytest.approx(700, rel=1e-3)
    origins = chain.records("coco/coco1_outputNO.gdx", "p_origin")
    assert [origins["NO", "SWHE", "YILD", year] for year in ("2014", "2016", "2015")] == [1, 2, 3]
    assert "C0000 AR" in [row["column"] for row in chain.table("coco/coco1_correctionsNO.csv")]


def test_fao_is_scaled_to_eurostat_and_gives_the_balance(chain):
    assert prepare(chain, a_tsv=EUROSTAT, b_csv=FAO)["NO", "SWHE", "YILD", "2015"] == pytest.approx(5.5)
    chain.run("Finish national database", national_last_year="2014")
    data = chain.records("coco/coco2_output.gdx")
    assert {key[3] for key in data} == {"2014"}
    imports, use = (data["NO", "SWHE", row, "2014"] for row in ("IMPT", "DOMM"))
    assert (imports, use) == pytest.approx((100 + 100 * 4 / 1229, 700 - 100 * 1225 / 1229))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (EUROSTAT.replace("strucpro", "unit"), "a.csv:1: the header lacks strucpro"),
        (EUROSTAT.replace("130.00", "1,300"), 'a.csv:2: "1,300" in column "2017" is ambiguous'),
        (EUROSTAT.replace("\t7000.00", ""), "a.csv:3: the row has 5 cells"),
        (EUROSTAT.replace("C0000", "C1110"), "a.csv:5: C1110, AR, NO occurs twice"),
        (EUROSTAT.replace("2015", "2015Q1"), 'a.csv:1: "2015Q1" is not a year'),
        (FAO.replace("Unit", "Measure"), "a.csv:1: the header lacks Unit"),
        (FAO.replace("kg/ha", "bu/ac"), 'a.csv:2: the unit "BU/AC" is unknown'),
        (FAO.replace("2015", "2014"), "a.csv:3: WHEAT, YIELD has a second value"),
    ],
)
def test_a_fault_names_its_file_and_line(chain, text, message):
    with pytest.raises(InputError) as caught:
        prepare(chain, a_csv=text)
    assert message in str(caught.value)


@pytest.mark.parametrize("text", [EUROSTAT, FAO], ids=["Eurostat", "FAO"])
def test_damaged_files_are_read_or_refused(tmp_path, text):
    draw, path = random.Random(1), tmp_path / "a.csv"
    for _ in range(300):
        letters = list(text)
        for _ in range(3):
            letters[draw.randrange(len(letters))] = draw.choice(["", *'\t\n,;":-.9e\\'])
        path.write_text("".join(letters))
        with contextlib.suppress(InputError):
            read_statistics([path], "NO", 2000, 2023)


def test_semicolons_decimal_commas_and_small_letters_change_nothing(tmp_path):
    (tmp_path / "a.tsv").write_text(EUROSTAT)
    (tmp_path / "b.csv").write_text(EUROSTAT.lower().replace("\t", ";").replace(".", ","), encoding="utf-16")
    first, second = (read_statistics([tmp_path / name], "NO", 2000, 2023) for name in ("a.tsv", "b.csv"))
    assert repr(first) == repr(second)


def test_a_named_folder_must_exist_and_the_years_be_in_order(chain):
    with pytest.raises(InputError, match="Folder of national statistics"):
        chain.run("Prepare national database", national_statistics="nowhere")
    with pytest.raises(InputError, match="First ex post year"):
        chain.run("Prepare national database", national_first_year="2030")
