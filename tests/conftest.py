"""Databases that are built once in a test run, also across xdist workers. Copy before writing."""

import os

import pytest
from filelock import FileLock
from hypothesis import settings

from netfort.cli import main
from netfort.resources import EXAMPLE_STUDY
from netfort.synthetic import generate
from tests.support import netfort, shared

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def build(tmp_path_factory):
    """`build(name, study, *options, config=TOML)`: the database of one run, kept under its name.

    `study` is a folder, or a function that writes one at the path it is given. The run's standard
    output is beside the database, in stdout.txt.
    """
    base = tmp_path_factory.getbasetemp()
    root = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "built"

    def built(name, study, *options, config=None):
        folder = root / name
        folder.mkdir(parents=True, exist_ok=True)
        database = folder / "netfort.duckdb"
        with FileLock(root / f"{name}.lock"):
            if not database.exists():
                if callable(study):
                    study(folder / "study")
                    study = folder / "study"
                if config is not None:
                    (folder / "config.toml").write_text(config, encoding="utf-8")
                    options = (*options, "--config", folder / "config.toml")
                done = netfort("run", study, "--db", database, *options)
                assert done.returncode == 0, done.stderr
                (folder / "stdout.txt").write_text(done.stdout, encoding="utf-8")
        return database

    return built


@pytest.fixture(scope="session")
def county_db(build):
    """The example's county with the default settings: the thesis's method, and joint plans."""
    return build("county", generate)


@pytest.fixture(scope="session")
def example_db(build):
    return build("example", EXAMPLE_STUDY)


@pytest.fixture(scope="session")
def shelby_db(build):
    return build("shelby", shared("studies", "shelby"))


@pytest.fixture
def cli(capsys):
    """Runs a command in this process. Gives all that was printed, after checking the exit code."""

    def run(*arguments, code=0):
        assert main(list(map(str, arguments))) == code, capsys.readouterr().err
        return "".join(capsys.readouterr())

    return run
