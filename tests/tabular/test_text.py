import pytest

from netfort.tabular import limits
from netfort.tabular.decoding import decode, read_bytes
from netfort.tabular.findings import Findings

WESTERN = "node,name,cost\n1,Château d’eau Süd,€5\n2,Größe Peñón São João,£7\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_unicode_needs_no_assumption(encoding, line_end):
    findings = Findings()
    assert decode(WESTERN.replace("\n", line_end).encode(encoding), "f", findings) == WESTERN
    assert not findings.notes


@pytest.mark.parametrize(
    ("text", "page"),
    [
        (WESTERN, "cp1252"),
        ("node,cost\n1,1\xa0234\xa0€\n2,Estação Conceição n°3 m³\n", "cp1252"),
        ("node,name\n1,Насосная станция северная\n2,Водонапорная башня района\n", "cp1251"),
    ],
)
def test_a_code_page_is_assumed_with_a_word_to_check(text, page):
    findings = Findings()
    assert decode(text.encode(page), "f", findings) == text
    (note,) = findings.notes
    assert (note.severity, note.row) == ("warning", 2)
    assert page in note.message


@pytest.mark.parametrize(
    ("word", "page"), [("Łódź Główna", "cp1250"), ("Юг", "cp1251"), ("Αθήνα", "cp1253")]
)
def test_too_little_text_to_tell_the_code_page_needs_the_setting(word, page):
    data, findings = f"node\n{word}\n".encode(page), Findings()
    assert decode(data, "f", findings) is None
    assert findings.problems[0].row == 2
    assert "[files] encoding" in findings.problems[0].remedy
    assert decode(data, "f", Findings(), page) == f"node\n{word}\n"


def test_the_setting_leaves_utf8_alone():
    assert decode(WESTERN.encode(), "f", Findings(), "cp1251") == WESTERN


@pytest.mark.parametrize(
    ("data", "cause", "row"),
    [
        ("a\nSüd\n".encode() + "Süd\n".encode("cp1252"), "UTF-8, but this row", 3),
        ("a\nSüd\nSü".encode()[:-1], "cut off", 3),
        ("a\nb".encode("utf-16")[:-1], "cut off", 2),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not text", None),
    ],
)
def test_damaged_text_is_refused(data, cause, row):
    findings = Findings()
    assert decode(data, "f", findings) is None
    assert cause in findings.problems[0].message
    assert findings.problems[0].row == row


def test_a_file_over_the_limit_is_not_read(tmp_path):
    path, findings = tmp_path / "sparse.csv", Findings()
    with path.open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    assert read_bytes(path, "f", findings) is None
    assert "the limit is 2 GiB" in findings.problems[0].message
