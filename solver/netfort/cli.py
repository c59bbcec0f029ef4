"""The `netfort` command: parses the arguments and turns failures into exit codes."""

import argparse
import atexit
import gc
import importlib
import os
import sys
from collections.abc import Sequence

from netfort import __version__
from netfort.errors import NetfortError
from netfort.interrupts import interruptible
from netfort.terminal import make_lenient

# Modules of `netfort.commands`. Each has `register(commands)`, which adds its parser and sets the
# default `execute`. They import heavy libraries only inside `execute`, to keep start-up quick.
COMMANDS: tuple[str, ...] = (
    "run",
    "check",
    "init",
    "importing",
    "derive",
    "census",
    "query",
    "report",
    "docs",
    "lineage",
    "export",
    "diff",
)

# Python would spend a tenth of a second looking for garbage in what it is about to drop.
atexit.register(gc.freeze)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="netfort",
        description="Plan where to spend a protection budget across interdependent networks.",
        epilog="Exit codes: 0 done, 2 bad input or usage, 1 anything else.",
    )
    parser.add_argument("--version", action="version", version=f"netfort {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in COMMANDS:
        importlib.import_module(f"netfort.commands.{name}").register(commands)
    return parser


def _execute(arguments: argparse.Namespace) -> None:
    try:
        arguments.execute(arguments)
    except Exception as error:
        from netfort.database import Damaged, is_damage

        if is_damage(error) and "db" in arguments:
            raise Damaged(arguments.db, error) from None
        raise


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code."""
    for stream in (sys.stdout, sys.stderr):
        make_lenient(stream)
    arguments = _parser().parse_args(argv)
    try:
        with interruptible():
            _execute(arguments)
        sys.stdout.flush()
    except NetfortError as error:
        print(f"netfort: {error}", file=sys.stderr)
        return error.exit_code
    except BrokenPipeError:
        # The reader, `head` for one, has all it wants. Python flushes again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        print(f"netfort: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("netfort: interrupted", file=sys.stderr)
        return 1
    return 0
