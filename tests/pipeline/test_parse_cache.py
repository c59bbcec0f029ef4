import pytest

from netfort.pipeline.parse_cache import cached_parse


@pytest.fixture
def parse(tmp_path_factory, tmp_path, monkeypatch):
    """Stands in for dbt: returns the parse that it was given, and makes one if there was none."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))

    def run(project, afresh=False):
        monkeypatch.setattr("netfort.pipeline.parse_cache.hash_project", lambda: project)
        file = tmp_path_factory.mktemp("target") / "partial_parse.msgpack"
        with cached_parse(file.parent, afresh):
            if file.exists():
                return file.read_text()
            file.write_text(f"parse of {project}")
        return None

    return run


def test_a_parse_serves_only_the_project_it_was_made_from(parse):
    assert [parse(name) for name in "abab"] == [None, None, "parse of a", "parse of b"]


def test_the_cache_stays_small(parse, tmp_path):
    for name in "abcdefgh":
        parse(name)
    assert len(list((tmp_path / "cache" / "netfort").iterdir())) == 4


def test_a_cache_that_cannot_be_written_is_no_error(parse, tmp_path):
    (tmp_path / "cache").write_text("a file is in the way")
    assert [parse("a"), parse("a")] == [None, None]


def test_a_changed_byte_is_noticed_and_the_parse_made_again(parse, tmp_path):
    parse("a")
    [entry] = (tmp_path / "cache" / "netfort").iterdir()
    entry.write_bytes(entry.read_bytes().replace(b"parse of", b"parse or"))
    assert [parse("a"), parse("a")] == [None, "parse of a"]


def test_force_parses_afresh(parse):
    assert [parse("a"), parse("a", afresh=True)] == [None, None]
