"""The program's entry. Its commands, flags and exit statuses are a promise to outside scripts."""

import sys
from collections.abc import Sequence

from layout_gui.design.keys import DesignError
from layout_gui.errors import NoSolution
from layout_gui.files.atomic import explain
from layout_gui.runtime import console, diagnostics
from layout_gui.runtime.console import BAD_INPUT, FAILED

_INTERRUPTED = 130  # the exit status that shells give for Ctrl-C: 128 + SIGINT


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command or the editor, and return the exit status."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    with console.guarded() as output:
        try:
            status = _run(arguments)
        except SystemExit:  # argparse has printed the help, the version or a refusal
            if not output.loss():
                raise
        if loss := output.loss():
            print(f"layout-gui: the output could not be written. {loss.strerror}.", file=sys.stderr)
            return BAD_INPUT
        return status


def _run(arguments: list[str]) -> int:
    """The exit status of a run. An expected error is printed as one line, with no traceback."""
    try:
        return _command_or_editor(arguments)
    except ImportError as error:
        print(f"layout-gui: {diagnostics.missing_library(error)}", file=sys.stderr)
        return BAD_INPUT
    except (DesignError, OSError) as error:
        print(f"layout-gui: {explain(error) if isinstance(error, OSError) else error}", file=sys.stderr)
        return FAILED if isinstance(error, NoSolution) else BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED


def _command_or_editor(arguments: list[str]) -> int:
    if arguments:
        from layout_gui.cli import commands  # the editor starts sooner without them

        if given := commands.parsed(arguments):
            return given.run(given) or 0
    from layout_gui.ui.start import run

    return run(arguments[0] if arguments else None)
