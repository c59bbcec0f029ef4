"""Settings from `--set` and from a dict."""

import numpy as np
import pytest

from netfort.errors import InputError, UsageError
from netfort.settings.overrides import from_mapping, from_pairs
from netfort.study.read import read_study
from tests.study.studies import write

TOML = "seed = 4\n[plans]\njoint = false\n[ranking]\nweights = { cost = 2, degree = 3 }"


def settings(folder, overrides, study=TOML):
    return read_study(write(folder, study=study), overrides=overrides).settings


def test_both_forms_change_what_they_name_and_keep_the_rest(tmp_path):
    pairs = [
        *("plans.protection=whole", "plans.epsilons = [1, 0.5]", "plans.budgets=5e5"),
        *("scenarios.use=degree,capacity", "ranking.weights.cost=7"),
    ]
    mapping = {
        "plans": {
            "protection": "whole",
            "epsilons": np.array([1, 0.5]),
            "budgets": [np.int64(5e5)],
        },
        "scenarios.use": ("degree", "capacity"),
        "ranking.weights.cost": 7,
    }
    found = settings(tmp_path, from_pairs(pairs))
    assert found == settings(tmp_path, from_mapping(mapping))
    assert (found.seed, found.plans.joint, found.plans.protection) == (4, False, "whole")
    assert (found.plans.epsilons, found.plans.budgets) == ((1, 0.5), (5e5,))
    assert found.scenarios.use == ("degree", "capacity")
    assert found.ranking.weights == {"cost": 7, "degree": 3}


@pytest.mark.parametrize(
    "pair", ["plans.budgets=1,000", "plans.joint=3", "plans.jont=true", "seed.x=1", "plans=1"]
)
def test_a_bad_value_is_blamed_on_the_option(tmp_path, pair):
    with pytest.raises(InputError) as caught:
        settings(tmp_path, from_pairs([pair]))
    assert [(each.file, each.row) for each in caught.value.problems] == [("--set", None)]


@pytest.mark.parametrize("pairs", [["seed"], ["=1"], ["seed=1", "seed=2"]])
def test_what_is_no_pair_is_refused(pairs):
    with pytest.raises(UsageError, match="--set"):
        from_pairs(pairs)


def test_study_toml_is_decoded_as_it_says(tmp_path):
    text = '[economics]\ncurrency = "zł"\n[files]\nencoding = "cp1250"\n'
    assert settings(tmp_path, None, text.encode("cp1250")).economics.currency == "zł"
