"""A tiny study for tests of the reading layer to vary."""

import pytest

from netfort.errors import InputError
from netfort.study.read import read_study
from tests.support import write_study

NODES = """
    network,node,supply,demand
    water,1,10,0
    water,2,0,4
    water,3,0,6
    power,1,5,0
    power,2,0,5
"""
LINKS = """
    network,from_node,to_node,capacity
    water,1,2,10
    water,2,3,6
    power,1,2,5
"""


def write(folder, **files):
    """Write the tiny study with some files replaced. Bytes are written as they are."""
    files = {"nodes": NODES, "links": LINKS} | files
    write_study(folder, **{name: text for name, text in files.items() if isinstance(text, str)})
    for name, data in files.items():
        if isinstance(data, bytes):
            (folder / f"{name}.{'toml' if name == 'study' else 'csv'}").write_bytes(data)
    return folder


def read(folder, **files):
    return read_study(write(folder, **files)).tables


def problems(folder, **files):
    with pytest.raises(InputError) as caught:
        read(folder, **files)
    return caught.value.problems


def problem(folder, **files):
    """The study's only problem."""
    (only,) = problems(folder, **files)
    return only


def places(found):
    return [(each.file, each.row, each.column) for each in found]


def finding(tables, topic):
    """The only row of `data_quality` on a topic."""
    (only,) = (row for row in tables["data_quality"].iter_rows(named=True) if row["topic"] == topic)
    return only
