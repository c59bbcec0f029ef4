import pytest

from benchmarks.compiled_project import CompiledProject
from netfort.study.read import read_study
from tests.support import write_study


@pytest.fixture
def project(county_db):
    """The example's tables in memory, with the compiled models to build them again."""
    compiled = CompiledProject(county_db)
    yield compiled
    compiled.connection.close()


@pytest.fixture
def derive(project, tmp_path):
    """`derive(model, **files)`: write a study, and build the model from it."""

    def derived(model, **files):
        project.load(read_study(write_study(tmp_path / "study", **files)).tables)
        project.run(project.upstream(model))
        return project

    return derived
