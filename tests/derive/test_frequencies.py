import tomllib

import pytest

from netfort.study.read import read_study
from tests.derive.test_intensities import GRID
from tests.importers.support import contents
from tests.study.studies import write

FLOOD = ("--return-period", "100", "--peril", "flood")
CHANCE = ("--annual-probability", "0.02")
LAYOUTS = {
    "tables": """# top
[scenarios]
use = [
  "degree",  # why
]
[plans] # money
budgets = [5]
# on prices
[economics]
annual_probability = { degree = 0.1 } # rare""",
    "inline": """scenarios = { use = ["degree"] } # why
plans = { budgets = [5] }
economics = { annual_probability = { degree = 0.1 } }
""",
    "dotted": """scenarios.use = ["degree"] # why
economics.annual_probability.degree = 0.1
plans.budgets = [5]
economics.years = 30
plans.joint = true
seed = 0
""",
    "subtables": """[economics.annual_probability]
degree = 0.1 # why
[plans]
budgets = [5]
goal = "robust" # for now
[economics]
years = 30
[scenarios]
use = ['degree']
""",
    "dotted within": """[economics]
annual_probability.degree = 0.1 # why
years = 30
[plans]
budgets = [5]
""",
}


@pytest.fixture
def study(tmp_path):
    (tmp_path / "grid.xml").write_text(GRID)
    nodes = "network,node,supply,demand,lon,lat\nw,a,1,0,0.1,0.25\nw,b,0,1,0.5,0.25"
    folder = write(tmp_path / "s", nodes=nodes, links="network,from_node,to_node,capacity\nw,a,b,1")
    (folder / "study.toml").unlink(missing_ok=True)
    return folder


@pytest.fixture
def derive(study, cli):
    def run(hazard, *options, code=0):
        before = contents(study)
        grid = study.with_name("grid.xml")
        printed = cli("derive", "intensities", study, grid, "--hazard", hazard, *options, code=code)
        if code:
            assert contents(study) == before
            return printed
        return read_study(study).settings

    return run


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_keeps_its_comments_through_every_change_of_frequency(derive, study, layout):
    file = study / "study.toml"
    file.write_text(LAYOUTS[layout])
    derive("f100", *FLOOD)
    economics = derive("f10", "--return-period", "10", "--peril", "flood").economics
    assert economics.return_periods == {"flood": {"f100": 100, "f10": 10}}
    derive("f10", *CHANCE, "--replace")
    derive("f100", "--return-period", "2.5", "--peril", "surge", "--replace")
    settings = derive("f100", "--replace")
    assert settings.economics.return_periods == {"surge": {"f100": 2.5}}
    assert settings.economics.annual_probability == {"degree": 0.1, "f10": 0.02}
    assert settings.scenarios.use == ("degree", "f100", "f10")
    assert (settings.plans.goal, settings.plans.budgets) == ("risk", (5,))
    economics = derive("f10", "--return-period", "9", "--peril", "surge", "--replace").economics
    assert economics.annual_probability == {"degree": 0.1}
    for line in LAYOUTS[layout].splitlines():
        assert "".join(line.partition("#")[1:]) in file.read_text()


def test_a_default_use_keeps_the_study_s_own_scenarios(derive, study):
    (study / "scenarios.csv").write_text("scenario,kind,network,component\ndig,node,w,a")
    assert derive("quake", *CHANCE).scenarios.use == ("dig", "quake")


def test_names_stay_text(derive, study):
    name = 'a.b "x" = \\ #é]'
    derive(name, "--return-period", "50", "--peril", name)
    written = tomllib.loads((study / "study.toml").read_text(encoding="utf-8"))
    assert written["economics"] == {"return_periods": {name: {name: 50}}}


@pytest.mark.parametrize(
    ("before", "after"), [("utf-8-sig", "utf-8-sig"), ("utf-16", "utf-8"), ("cp1252", "utf-8")]
)
def test_a_file_from_windows_keeps_its_line_ends(derive, study, before, after):
    text = "# Café\r\nseed = 3\r\n"
    (study / "study.toml").write_bytes(text.encode(before))
    assert derive("quake", *CHANCE).seed == 3
    data = (study / "study.toml").read_bytes()
    assert data.startswith(text.encode(after))
    assert data.count(b"\n") == data.count(b"\r\n") > 2


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ('[scenarios]\n[plans]\nprotection = "partial"', "row 3"),
        (
            '[scenarios]\nuse = ["degree"]\n[ranking]\ncomparisons = [["cost", "degree", 2]]',
            "nothing compares",
        ),
    ],
)
def test_a_valid_study_is_never_made_invalid(derive, study, settings, said):
    (study / "study.toml").write_text(settings)
    assert said in derive("quake", *CHANCE, code=2)


def test_a_second_map_of_one_period_is_refused(derive):
    derive("a", *FLOOD)
    assert "return_periods" in derive("b", *FLOOD, code=2)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (FLOOD[:2], "needs --peril"),
        (FLOOD[2:], "goes with --return-period"),
        (("--annual-probability", "2"), "0.02 for 2%"),
        (("--return-period", "0.01", *FLOOD[2:]), "years from 1"),
    ],
)
def test_a_frequency_that_cannot_be_is_refused(derive, options, said):
    assert said in derive("a", *options, code=2)
