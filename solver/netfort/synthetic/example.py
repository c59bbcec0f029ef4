"""The bundled example: a generated county, and the case that is made for it."""

import os
import shutil
from pathlib import Path

from netfort.synthetic.study import generate

_TEMPLATES = Path(__file__).with_name("templates")


def write_example(folder: str | os.PathLike[str]) -> Path:
    """Write what data/example holds, and return the folder."""
    study = generate(folder)
    for path in _TEMPLATES.iterdir():
        shutil.copyfile(path, study / path.name)
    return study
