"""SoVI-Lite, AHP, and the findings that SQL adds to data_quality."""

import itertools

import numpy as np
import polars as pl
import pytest

NODES = "network,node,supply,demand\nwater,a,1,0\nwater,b,0,1\ngas,a,1,0\ngas,b,0,1"
LINKS = "network,from_node,to_node,capacity\nwater,a,b,1\ngas,a,b,1"
TERMS = ["indicator", "recipe", "part", "variable", "sign"]


def score(project, terms, **variables):
    """area_sovi for areas 0, 1, ... whose variables have the values listed."""
    values = [
        (str(area), variable, float(value))
        for variable, column in variables.items()
        for area, value in enumerate(column)
        if value is not None
    ]
    project.load(
        {
            "indicators": pl.DataFrame(terms, TERMS, orient="row"),
            "census_values": pl.DataFrame(values, ["geoid", "variable", "value"], orient="row"),
        }
    )
    project.run([*project.upstream("sovi_indicators"), "data_quality"])
    return project.rows("select geoid, population, score, z_score, sovi_rank from area_sovi")


def share(name, variable, sign=1, recipe=1):
    return [(name, recipe, "numerator", variable, sign), (name, recipe, "denominator", "all", sign)]


def test_scores_count_missing_and_constant_values_as_zero(project):
    terms = [
        ("population", 1, "numerator", "all", 0),
        *share("old", "absent"),
        *share("old", "old", recipe=2),
        *share("rich", "rich", sign=-1),
        *share("same", "same"),
        *share("unsupplied", "absent"),
    ]
    found = score(
        project,
        terms,
        all=[10, 30, 70, 110, 0],
        old=[1, 6, 21, None, 0],
        rich=[None, 9, 14, 11, 0],
        same=[10 / 3, 30 / 3, 70 / 3, 110 / 3, 0],
    )
    deviation = (4 / 3) ** 0.5
    assert found == [
        pytest.approx(("0", 10, -1, -1 / deviation, 1)),
        pytest.approx(("1", 30, -1, -1 / deviation, 1)),
        pytest.approx(("2", 70, 1, 1 / deviation, 3)),
        pytest.approx(("3", 110, 1, 1 / deviation, 3)),
    ]
    assert project.rows("from sovi_indicators") == [
        ("old", 1, True, "old / all", 1),
        ("rich", -1, True, "rich / all", 1),
        ("same", 1, True, "same / all", 0),
        ("unsupplied", 1, False, None, None),
    ]
    [(message,)] = project.rows("select message from data_quality where topic = 'constant'")
    assert "indicator same " in message


@pytest.mark.parametrize(
    ("values", "ranks"),
    [
        ([0.1, 0.1, 0.1, 0.7], [1, 1, 1, 3]),  # z is exactly -0.5
        ([0.1, 0.7, 0.7, 0.7], [1, 3, 3, 3]),
        ([5], [2]),
    ],
)
def test_ranks_at_their_boundaries_and_without_population(project, values, ranks):
    found = score(project, [("own", 1, "numerator", "own", 1)], own=values)
    assert [(row[1], row[4]) for row in found] == [(None, rank) for rank in ranks]
    findings = project.rows("select count from data_quality where topic = 'population'")
    assert findings == [(len(values),)]


def test_indicators_that_cancel_out_rank_every_area_moderate(project):
    terms = [("a", 1, "numerator", "a", 1), ("b", 1, "numerator", "b", -1)]
    found = score(project, terms, a=[0.1, 0.2, 0.7], b=[0.3, 0.6, 2.1])
    assert [row[3:] for row in found] == [(0, 2)] * 3


@pytest.mark.parametrize(("size", "random_index"), [(3, 0.58), (5, 1.12), (9, 1.45), (17, 1.59)])
def test_ahp_gives_the_principal_eigenvector(project, size, random_index):
    generator = np.random.default_rng(size)
    matrix, pairs = np.ones((size, size)), []
    for i, j in itertools.combinations(range(size), 2):
        matrix[i, j] = 9.0 ** generator.uniform(-1, 1)
        matrix[j, i] = 1 / matrix[i, j]
        pairs.append(("criteria", f"{i:02}", f"{j:02}", float(matrix[i, j])))
    columns = ["subject", "first", "second", "ratio"]
    project.load({"comparisons": pl.DataFrame(pairs, columns, orient="row")})
    project.run(["ahp"])
    values, vectors = np.linalg.eig(matrix)
    principal = vectors[:, values.real.argmax()].real
    ratio = (values.real.max() - size) / (size - 1) / random_index
    assert project.rows("select weight, consistency_ratio from ahp") == [
        pytest.approx((weight, ratio), abs=1e-9) for weight in principal / principal.sum()
    ]


@pytest.mark.parametrize(("last_ratio", "warnings"), [(2, 0), (0.5, 1)])
def test_comparisons_set_weights_and_importances_and_warn_above_a_tenth(
    derive, last_ratio, warnings
):
    study = f"""
        [scenarios]
        use = ["capacity", "degree"]
        [networks]
        comparisons = [["Water", "gas", 3]]
        [ranking]
        comparisons = [
            ["cost", "capacity", 2], ["cost", "degree", 4], ["capacity", "degree", {last_ratio}]
        ]
    """
    project = derive("nodes", nodes=NODES, links=LINKS, study=study)
    project.run(["criteria", "data_quality"])
    assert project.rows("select distinct network, weight from nodes order by all") == [
        ("gas", 0.25 * 2),
        ("water", 0.75 * 2),
    ]
    # With three items, the principal eigenvector is the geometric mean of the rows.
    means = np.cbrt([last_ratio / 2, 2 * 4, 1 / 4 / last_ratio])
    weights = [weight for _, weight in project.rows("from criteria")]
    assert weights == pytest.approx(means / means.sum())
    assert len(project.rows("from data_quality where topic = 'ahp'")) == warnings


def test_what_sql_assumes_is_a_warning(derive):
    project = derive(
        "data_quality",
        nodes=NODES,
        links=LINKS,
        scenarios="scenario,kind,network,component\nx,link,gas,a-b",
        study='[scenarios]\nuse = ["desirability", "x"]\nnode_share = 0.01\nlink_share = 0.01',
    )
    found = project.rows("select topic, count from data_quality where severity = 'warning'")
    assert found == [("desirability", 6), ("harmless scenario", 1), ("sovi rank", 2)]
