"""All that repeats a setting is held to its declaration."""

import re
import tomllib
from dataclasses import asdict

import pytest

from netfort.resources import EXAMPLE_STUDY
from netfort.settings.declaration import SETTINGS, Settings
from netfort.settings.raw_table import columns
from tests.support import ROOT
from tools.sync_settings import synced, toml


def test_every_setting_has_a_rule_and_is_documented():
    names = {
        f"{table}.{key}" if key else table
        for table, value in asdict(Settings()).items()
        for key in (value if isinstance(value, dict) else [None])
    }
    assert names == set(SETTINGS)
    manual = (ROOT / "docs" / "settings.md").read_text(encoding="utf-8")
    assert [name for name in names if f"| `{name.split('.')[-1]}` |" not in manual] == []


def test_the_manual_and_the_dbt_model_follow_the_declaration():
    for path, text in synced().items():
        assert path.read_text(encoding="utf-8") == text, "Run `make sync`."


@pytest.mark.parametrize("name", [name for name, each in SETTINGS.items() if each.default])
def test_a_default_passes_its_own_check(name):
    written = tomllib.loads(f"value = {toml(SETTINGS[name].default)}")["value"]
    assert SETTINGS[name].read(written) == SETTINGS[name].default


def test_no_two_settings_share_a_column():
    names = [column for _, column, *_ in columns(Settings())]
    assert len(names) == len(set(names))


def test_the_examples_lines_are_settings_and_hold_defaults_unless_they_say_otherwise():
    table, comment, seen = "", "", []
    for line in (EXAMPLE_STUDY / "study.toml").read_text(encoding="utf-8").splitlines():
        if line.startswith("["):
            table = line.strip("[]") + "."
        elif line.startswith("# "):
            comment += line
        elif re.match(r"#?\w+ =", line):
            [(key, value)] = tomllib.loads(line.lstrip("#")).items()
            each = SETTINGS[table + key]
            is_default = each.default is None or each.read(value) == each.default
            assert is_default or "example" in comment, line
            comment = ""
            seen.append(each.name)
    assert "plans.epsilons" in seen
