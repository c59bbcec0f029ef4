"""`netfort import indp`, on the published files and on small ones written here."""

import random

import pytest
from polars.testing import assert_frame_equal

from netfort.cli import main
from netfort.study.read import read_study
from tests.support import shared

# Water 1 - 2 - 3, where 3 can only receive; power 1 - 2. Water 2 depends on power 1.
MOSEL = {
    "MURI_INDP_data.txt": """v:[
( 1) 3
]
f:[
( 2, 1, 1) 40
( 1, 2, 1) 40
( 2, 3, 1) 50
( 1, 2, 3) 60
( 2, 1, 3) 60
( 2, 1, 3) 60
]
q:[
( 1, 1) 11
( 2, 1) 12
( 3, 1) 13
( 1, 3) 14
( 2, 3) 15
]
b:[
( 1, 1, 1) -7.5
( 2, 1, 1) 0
( 3, 1, 1) 7.5
( 1, 3, 3) 4
( 2, 3, 3) -4
]
u:[
( 2, 1, 1) 8
( 1, 2, 1) 8
( 2, 3, 1) 9
( 1, 2, 3) 5
( 2, 1, 3) 5
]
gamma:[
( 1, 1, 3, 1) 0
( 1, 2, 3, 1) 1
]
a:[
( 2, 1, 1) 1
( 1, 2, 1) 1
( 2, 3, 1) 1
( 1, 3, 1) 0
( 1, 2, 3) 1
( 2, 1, 3) 1
]
n:[
( 1, 1) 1
( 2, 1) 1
( 3, 1) 1
( 1, 3) 1
( 2, 3) 1
]
""",
    "probM7.txt": "proba:[\n(1, 2, 1) 0.1\n(2, 1, 1) 0.2\n(2, 3, 1) 0.3\n]\n"
    "probn:[\n(2, 3) 0.4\n]\n",
}
EXTENDED = {
    "GasNodes.csv": "ID,Node Type,X,Y,Demand,q (complete DS),Mm\n"
    '0,"Gate, <b>east</b>",-90.1,35.1,2.5,100,9\n07,=1+1,-90.2,35.2,-2.5,200,9\n',
    "GasArcs.csv": "ID,Start Node,End Node,u,f,c\n0,0,07,3.25,300,1\n1,0,07,1,400,1\n",
    "PowerNodes.csv": "ID,Demand,q (complete DS)\n0,-1,10\n1,1,20\n",
    "PowerArcs.csv": "ID,Start Node,End Node,u,f\n0,1,0,2,30\n",
    "Interdep.csv": "Dependee Node,Depender Node,Dependee Network,Depender Network,Type\n"
    "1,07,Power,Gas,Physical\n0,0,Gas,Power,Cyber\n",
}


@pytest.fixture
def run(tmp_path, capsys):
    """Write `files` and import them to tmp_path/study: the exit code, and all that was printed."""

    def imported(files, *options):
        source = tmp_path / "source"
        source.mkdir(exist_ok=True)
        for name, content in files.items():
            (source / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        code = main(["import", "indp", str(source), str(tmp_path / "study"), *options])
        return code, "".join(capsys.readouterr())

    return imported


def lines(tmp_path, name):
    return (tmp_path / "study" / f"{name}.csv").read_text(encoding="utf-8").splitlines()[1:]


@pytest.mark.parametrize(
    ("published", "study", "reverse", "unpublished"),
    [
        ("indp-2015", "shelby-2015", ["water", "Power"], ["lon", "lat"]),
        ("indp-extended", "shelby", ["telecommunication"], []),
    ],
)
def test_published_sets_give_the_shared_studies(tmp_path, published, study, reverse, unpublished):
    options = [word for network in reverse for word in ("--reverse", network)]
    source = shared("published", published)
    assert main(["import", "indp", str(source), str(tmp_path), *options]) == 0

    ours, theirs = read_study(tmp_path).tables, read_study(shared("studies", study)).tables
    for name in ("nodes", "links", "dependencies", "hazards"):
        left, right = (t[name].drop(unpublished, strict=False) for t in (ours, theirs))
        assert_frame_equal(left, right, check_row_order=False, check_exact=True)
    assert ours["nodes"].height > 100


def test_every_published_earthquake_is_imported(tmp_path):
    assert main(["import", "indp", str(shared("published", "indp-2015")), str(tmp_path)]) == 0
    ours, theirs = (
        sorted((folder / "hazards.csv").read_text().splitlines())
        for folder in (tmp_path, shared("studies", "shelby-2015"))
    )
    assert ours == theirs


def test_mosel_layout(run, tmp_path):
    code, said = run(MOSEL, "--reverse", "water")
    assert code == 0
    assert lines(tmp_path, "nodes") == [
        "water,1,7.5,0,11,500",
        "water,2,0,0,12,500",
        "water,3,0,7.5,13,500",
        "power,1,4,0,14,500",
        "power,2,0,4,15,500",
    ]
    assert lines(tmp_path, "links") == [
        "water,1,2,8,40,false",
        "water,2,3,9,50,true",
        "power,1,2,5,60,false",
    ]
    assert lines(tmp_path, "dependencies") == ["water,2,power,1"]
    assert lines(tmp_path, "hazards") == [
        "quake_m7,node,power,2,0.4",
        "quake_m7,link,water,1-2,0.2",
        "quake_m7,link,water,2-3,0.3",
    ]
    assert "water 3 2 1 7.5000 1 7.5000 reversed" in " ".join(said.split())
    assert "the higher probability" in said
    assert "no probability, so none of failing, for 4 nodes" in said
    assert read_study(tmp_path / "study").tables["links"].height == 3


@pytest.mark.parametrize("named", ["", "INDP_InputData", "INDP_InputData/MURI_INDP_data.txt"])
def test_the_subfolders_of_the_download(tmp_path, named):
    source = tmp_path / "INDP_7-20-2015"
    for folder, name in zip(["INDP_InputData", "Failure probabilities"], MOSEL, strict=True):
        (source / folder).mkdir(parents=True)
        (source / folder / name).write_text(MOSEL[name])
        (source / folder / f"._{name}").write_bytes(b"\0\5\26\7")
    assert main(["import", "indp", str(source / named), str(tmp_path / "study")]) == 0
    assert (len(lines(tmp_path, "nodes")), len(lines(tmp_path, "hazards"))) == (5, 3)


def test_extended_layout(run, tmp_path):
    code, said = run(EXTENDED)
    assert code == 0
    tables = read_study(tmp_path / "study").tables
    columns = ["network", "node", "name", "supply", "demand", "unit_cost", "lon"]
    assert sorted(tables["nodes"].select(columns).rows()) == [
        ("gas", "0", "Gate, <b>east</b>", 2.5, 0, 100, -90.1),
        ("gas", "07", "=1+1", 0, 2.5, 200, -90.2),
        ("power", "0", None, 0, 1, 10, None),
        ("power", "1", None, 1, 0, 20, None),
    ]
    assert lines(tmp_path, "links")[:2] == ["gas,0,0,07,3.25,300", "gas,1,0,07,1,400"]
    assert lines(tmp_path, "dependencies") == ["gas,07,power,1"]
    assert "1 row of type Cyber" in said


@pytest.mark.parametrize("files", [MOSEL, EXTENDED], ids=["2015", "extended"])
def test_files_saved_by_windows_give_the_same_study(run, tmp_path, files):
    run(files)
    (tmp_path / "study").rename(tmp_path / "plain")
    assert (
        run({name: text.replace("\n", "\r\n").encode("utf-16") for name, text in files.items()})[0]
        == 0
    )
    for path in (tmp_path / "plain").iterdir():
        assert path.read_bytes() == (tmp_path / "study" / path.name).read_bytes()


def test_a_set_without_dependencies_is_pointed_out(run):
    code, said = run(EXTENDED | {"Interdep.csv": EXTENDED["Interdep.csv"].splitlines()[0] + "\n"})
    assert code == 0
    assert "warning: no node depends on another" in said


def test_signs_that_look_wrong_are_pointed_out(run):
    nodes = "ID,Demand,q\n0,-2,10\n1,1,20\n2,1,20\n"
    code, said = run(EXTENDED | {"PowerNodes.csv": nodes})
    assert code == 0
    assert "with --reverse power" in said
    assert "--reverse gas" not in said
    assert "no link reaches 1 node, so a file may be cut off: power 2" in said


@pytest.mark.parametrize("footer", ["Total,0,30", "Total,0,", "TOTALS:,0,30"])
def test_a_row_of_totals_is_not_a_node(run, tmp_path, footer):
    code, said = run(EXTENDED | {"PowerNodes.csv": f"{EXTENDED['PowerNodes.csv']}{footer}\n"})
    assert code == 0
    assert [line.split(",")[1] for line in lines(tmp_path, "nodes")] == ["0", "07", "0", "1"]
    assert "PowerNodes.csv, row 4" in said


@pytest.mark.parametrize(
    ("nodes", "code", "advice"),
    [
        ("ID,Node Type,Demand,q\n0,Łódź,-1,10\n1,,1,20\n".encode("cp1250"), 2, "as UTF-8"),
        ("ID,Node Type,Demand,q\n0,Café,-1,10\n1,,1,20\n".encode("cp1252"), 0, "as UTF-8"),
        ("ID;Demand;q\n0;-1;1,234\n1;1;20\n", 2, "no thousands separators"),
    ],
)
def test_advice_names_no_setting_of_a_study(run, nodes, code, advice):
    exit_code, said = run(EXTENDED | {"PowerNodes.csv": nodes})
    assert exit_code == code
    assert advice in said
    assert "[files]" not in said


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("MURI_INDP_data.txt", "( 2, 3, 1) 9", "( 2, 3, 1) 9,5", "row 29: in the array u, '9,5'"),
        ("MURI_INDP_data.txt", "( 2, 3, 1) 9", "( 2, 3, 1) nan", "not a finite number"),
        ("MURI_INDP_data.txt", "( 2, 3, 1) 9", "( 2, 3, 1) -9", "row 29: the capacity u(2, 3, 1)"),
        ("MURI_INDP_data.txt", "( 2, 3, 1) 9", "( 2, 3) 9", "has 2 numbers and needs 3"),
        ("MURI_INDP_data.txt", "( 2, 3, 1) 9", "", "the arc (2, 3, 1) has no capacity"),
        ("MURI_INDP_data.txt", "3) 60\n]", "3) 61\n]", "is 61 here and 60 in row 9"),
        ("MURI_INDP_data.txt", "( 3, 1, 1) 7.5", "( 3, 1, 2) 7.5", "a second commodity"),
        ("MURI_INDP_data.txt", "( 1, 2, 3, 1) 1", "( 3, 2, 3, 1) 1", "an end of gamma(3, 2, 3, 1)"),
        ("MURI_INDP_data.txt", "( 3, 1) 1\n", "", "an end of the arc (2, 3, 1)"),
        ("probM7.txt", "0.4", "40", "probM7.txt, row 7: the probability of the node (2, 3)"),
        ("probM7.txt", "(2, 3, 1)", "(3, 2, 1)", "the arc (3, 2, 1) is not in the data file"),
        ("GasArcs.csv", "1,0,07", "1,0,7", "GasArcs.csv, row 3, column End Node"),
        ("GasArcs.csv", "1,0,07", "1,0,0", "ends where it starts"),
        ("GasArcs.csv", "1,0,07", "0,0,07", "a duplicate of row 2"),
        ("GasArcs.csv", ",u,", ",x,", "column u: this required column is missing"),
        ("GasNodes.csv", "-2.5,200,9\n", "-2", "cut off"),
        ("PowerArcs.csv", "0,1,0,2,30\n", "", "no rows under the header"),
        ("Interdep.csv", "Cyber\n", "Cyb", "row 3, column Type: 'Cyb'"),
        ("Interdep.csv", "Power,Gas", "Steam,Gas", "no network 'steam'"),
    ],
)
def test_faults_are_named_and_nothing_is_written(run, tmp_path, name, old, new, message):
    files = MOSEL if name in MOSEL else EXTENDED
    assert old in files[name]
    code, said = run(files | {name: files[name].replace(old, new)})
    assert code == 2
    assert message in said
    assert not (tmp_path / "study").exists()


@pytest.mark.parametrize("name", MOSEL)
def test_a_mosel_file_cut_off_anywhere_is_refused(run, name):
    text = MOSEL[name].rstrip()
    for length in range(0, len(text), 3):
        code, said = run(MOSEL | {name: text[:length]})
        assert (code, name in said) == (2, True), text[:length]


@pytest.mark.parametrize("name", [*MOSEL, *EXTENDED])
def test_random_bytes_are_refused(run, name):
    files = MOSEL if name in MOSEL else EXTENDED
    for seed in range(4):
        generator = random.Random(seed)
        printable = bytes(generator.choices(b"ab1 ,:()[]\n", k=300))
        code, said = run(files | {name: printable if seed % 2 else generator.randbytes(300)})
        assert (code, name in said) == (2, True)


@pytest.mark.parametrize(
    ("files", "options", "message"),
    [
        ({}, [], "holds neither"),
        (MOSEL | EXTENDED, [], "more than one testbed"),
        (MOSEL, ["--reverse", "gas"], "which has water, power"),
        ({"GasNodes.csv": EXTENDED["GasNodes.csv"]}, [], "GasArcs.csv is missing"),
    ],
)
def test_a_source_that_cannot_be_used(run, files, options, message):
    code, said = run(files, *options)
    assert code == 2
    assert message in said


def test_nothing_is_overwritten(run, tmp_path):
    (tmp_path / "study").mkdir()
    (tmp_path / "study" / "links.csv").write_text("mine")
    code, said = run(MOSEL)
    assert code == 2
    assert "not empty" in said
    assert [path.read_text() for path in (tmp_path / "study").iterdir()] == ["mine"]
