"""The program as its own child, for work that would hold the interpreter's lock or could crash it."""

import os
import subprocess
import sys


def start(*arguments: str) -> subprocess.Popen[bytes]:
    """Start the program as a child, and drop what it prints. Raises `OSError`."""
    if getattr(sys, "frozen", False):
        command, environment = [sys.executable], None
    else:
        # It has to import this very copy, wherever that was found and whatever lies in the working folder.
        command = [sys.executable, "-P", "-m", "layout_gui"]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    return subprocess.Popen(
        [*command, *arguments],
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def end(child: subprocess.Popen[bytes]) -> None:
    """Kill a child if it still runs, and wait until it has gone."""
    child.kill()
    child.wait()
