import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from capri_workbench.definition.loading import load_definition
from capri_workbench.reading.yaml_parser import MAX_DEPTH, MAX_YAML_BYTES
from capri_workbench.task import InputError, read_yaml

CLEAN = "study:\n  where: [NO, 010]\n  draws: 20\n  step size: 1.5\n  on: off\n"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("yaml") / "a.yaml"

    def root(text, encoding="utf-8"):
        path.write_bytes(text.encode(encoding))
        return read_yaml(path)

    return root


def plain(node):
    if node.is_mapping:
        return {key.content: plain(value) for key, value in node.content.items()}
    return [plain(entry) for entry in node.entries()] if node.is_list else node.content


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN.replace("\n", "\r\n"), "utf-16"),
        (CLEAN.replace("  ", "\t").replace(": ", ":\t"), "utf-8-sig"),
        (CLEAN.replace(" ", "\xa0"), "cp1252"),
        (CLEAN.upper().replace("P S", "P-S").replace(".", ","), "utf-8"),
        (f"---\n{CLEAN}---\n", "utf-8"),
    ],
)
def test_every_way_of_saving_gives_the_same_values(read, text, encoding):
    study = read(text, encoding).mapping(["study"])["study"].mapping(["where", "draws", "step_size", "on"])
    assert [entry.text() for entry in study["where"].entries()] == ["NO", "010"]
    assert (study["draws"].integer(1, 99), study["step_size"].number(), study["on"].flag()) == (
        20,
        1.5,
        False,
    )


_TEXTS = st.text("aNO01 :#-,[]{}'\"*&!|\nö", max_size=5)


@settings(max_examples=60)
@given(st.recursive(_TEXTS, lambda inner: st.lists(inner) | st.dictionaries(_TEXTS, inner), max_leaves=8))
def test_what_the_library_wrote_is_read_back_with_its_aliases(read, content):
    assert plain(read(yaml.safe_dump([content, content], allow_unicode=True))) == [content, content]


LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(9))
CHAIN = "a0: &a0 x\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(MAX_DEPTH))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LAUGHS, ":6: with its aliases written out"),
        (f"- &a {'x' * 100_000}\n" + "- *a\n" * 50, "with its aliases written out"),
        (CHAIN, ":21: the file nests deeper"),
        ("[" * 100_000, "nests deeper"),
        ("#" * (MAX_YAML_BYTES + 1), "larger than the limit of 4 MB"),
        ("a:\n    b:\n\tc: 1\n", ":3: tabs and spaces are mixed"),
        ('\nfolder: "C:\\temp\\new"', ":2: .*single quotes"),
        ('folder: "C:\\Users"', ":1: .*single quotes"),
        ("a: 1\n---\na: 2", ":3: .*several YAML documents"),
    ],
    ids=lambda text: repr(text[:20]),
)
def test_what_is_ambiguous_or_too_much_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("draws: 1.000", "not a whole number"),
        ("draws: 2,5", "not a whole number"),
        ("{}", '"draws" is missing'),
    ],
)
def test_a_value_of_the_wrong_kind_is_placed(read, text, cause):
    with pytest.raises(InputError, match=f"a.yaml:2: .*{cause}"):
        read(f"\n{text}").mapping(["draws"], required=["draws"])["draws"].integer()


def test_a_definitions_keywords_ignore_letter_case_and_its_names_do_not(tmp_path):
    (tmp_path / "d.yaml").write_text(
        "Version: 1\nWORKSTEPS: {Work: [Run]}\nControls:\n\tSize: {Type: Number, Title: Size, Integer: YES}\n"
        "Tasks:\n\tRun: {Python: 'm:f', Controls: [Size]}\n"
    )
    assert list(load_definition(tmp_path / "d.yaml").task("Run").controls) == ["Size"]
