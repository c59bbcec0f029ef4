"""A stand-in for `python` whose processes are forks of one that has imported netfort and dbt.

That saves each of them some four seconds. The tests of killing a run and of the installed package
start dbt as a user's run does.
"""

import atexit
import shlex
import socket
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

_HERE, _PYTHON = Path(__file__).parent, sys.executable


@cache
def warm_python():
    """The path of a program that takes `-m module` and its arguments."""
    folder = tempfile.TemporaryDirectory()
    address, program = Path(folder.name, "socket"), Path(folder.name, "python")
    client = shlex.join([_PYTHON, "-I", "-S", str(_HERE / "client.py"), str(address)])
    program.write_text(f'#!/bin/sh\nexec {client} "$@"\n')
    program.chmod(0o700)
    with socket.create_server(str(address), family=socket.AF_UNIX) as listener:
        # Forks that are killed leave dbt's semaphores to the tracker, which would say so.
        command = [_PYTHON, "-P", "-Wignore:resource_tracker", _HERE / "server.py", program]
        server = subprocess.Popen(command, stdin=listener, cwd=folder.name)
    for step in (folder.cleanup, server.wait, server.kill):
        atexit.register(step)
    return str(program)
