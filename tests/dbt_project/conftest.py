import pytest

from benchmarks.compiled_project import CompiledProject
from netfort.study.read import read_study
from tests.support import write_study


@pytest.fixture
def project(county_db):
    """A copy of the county's tables, with the compiled models to build them again."""
    with CompiledProject(county_db) as compiled:
        yield compiled


@pytest.fixture
def derive(project, tmp_path):
    """`derive(model, **files)`: write a study, and build the model from it."""

    def derived(model, **files):
        project.load(read_study(write_study(tmp_path / "study", **files)).tables)
        project.run(project.upstream(model))
        return project

    return derived


@pytest.fixture
def solved(derive, project):
    """`solved(**files)`: every model of a study, in a database that the summary can read."""

    def built(**files):
        derive("settings", **files).run(project.models)
        assert project.failed_tests() == set()
        return project

    return built
