"""What a release offered, every later one offers."""

from pathlib import Path

import pytest

from tests.release.surface import surface

RELEASES = sorted(Path(__file__).parent.glob("surface-*.txt"))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_nothing_that_was_released_is_gone(release, county_db):
    released = release.read_text(encoding="utf-8").splitlines()
    assert {line.split()[0] for line in released} >= {"api", "command", "query", "setting", "table"}
    assert sorted(set(released) - set(surface(county_db))) == []
