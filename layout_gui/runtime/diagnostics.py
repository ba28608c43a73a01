"""Finds out what the system lacks, before Qt would abort over it, and says how to get it."""

import ctypes
import os
import re
import socket
import sys
from pathlib import Path

_DEBIAN = (
    "libegl1 libgl1 libglib2.0-0 libfontconfig1 libdbus-1-3 libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 "
    "libxcb-image0 libxcb-keysyms1 libxcb-randr0 libxcb-render-util0 libxcb-shape0 libxcb-xinerama0 "
    "libxcb-xfixes0 libxcb-sync1 libx11-xcb1 fonts-liberation"
)
_FEDORA = (
    "libglvnd-egl libglvnd-glx glib2 fontconfig dbus-libs libxkbcommon-x11 xcb-util-cursor xcb-util-wm "
    "xcb-util-image xcb-util-keysyms xcb-util-renderutil libX11-xcb liberation-sans-fonts"
)
# What to do where there is no display.
_ADVICE = (
    "Start the editor from a desktop, or over 'ssh -X'. "
    "The other commands need no display; 'layout-gui --help' lists them"
)
_WAYLAND_TIMEOUT = 2  # seconds
_QT_LIBRARY = re.compile(r"lib(?:Qt|xcb|xkb|X|EGL|GL|OpenGL|glib|gthread|fontconfig|freetype|dbus|wayland)")
# The packages that pip knows by another name than Python does.
_PACKAGES = {
    "PySide6": "PySide6-Essentials",
    "shiboken6": "PySide6-Essentials",
    "OCP": "build123d",
    "OpenGL": "PyOpenGL",
    "PIL": "pillow",
    "igl": "libigl",
}


def obstacle() -> str | None:
    """What stands in the way of a window, with its remedy. It sends Qt to X if Wayland does not answer."""
    if not sys.platform.startswith("linux"):
        return None
    platform, wayland = _platform(), os.environ.get("WAYLAND_DISPLAY")
    wants_wayland = platform.startswith("wayland") or (wayland and not platform)
    if wants_wayland and not _wayland_answers():
        if not os.environ.get("DISPLAY"):
            return f"there is no display: Wayland's {wayland or 'wayland-0'} does not answer. {_ADVICE}"
        platform = os.environ["QT_QPA_PLATFORM"] = "xcb"
    needs_x = platform == "xcb" or not (platform or wayland)
    if needs_x and not os.environ.get("DISPLAY"):
        return f"there is no display. {_ADVICE}"
    if lacking := lacking_library(needs_x):
        return lacking
    if needs_x and not _x_answers():
        return f"the display {os.environ['DISPLAY']} does not answer. {_ADVICE}"
    return None


def is_unseen() -> bool:
    """Whether Qt has been told to draw where nobody can answer a dialog."""
    return _platform() in ("offscreen", "minimal")


def _platform() -> str:
    """The first platform plugin that Qt has been told to try, or ""."""
    return re.split("[;:]", os.environ.get("QT_QPA_PLATFORM", ""))[0]


def lacking_library(for_x: bool = False) -> str | None:
    """A message on a library that Qt lacks, or None. It needs some with no display, and more for X."""
    try:
        from PySide6 import QtCore, QtWidgets  # noqa: F401

        if for_x:
            plugins = QtCore.QLibraryInfo.path(QtCore.QLibraryInfo.LibraryPath.PluginsPath)
            ctypes.CDLL(str(Path(plugins, "platforms", "libqxcb.so")))
    except (ImportError, OSError) as error:
        return missing_library(error)
    return None


def missing_library(error: BaseException) -> str:
    """The Python package or the system library for want of which an import failed, with the remedy."""
    # A package may wrap the failure in advice of its own.
    while isinstance(error.__cause__, ImportError | OSError):
        error = error.__cause__
    if library := re.search(r"lib[\w.+-]+\.so[\d.]*(?=: cannot open)", str(error)):
        return _missing_system_library(library[0])
    quoted = re.search(r"No module named '?([\w.]+)", str(error))
    module = getattr(error, "name", None) or (quoted[1] if quoted else "")
    # A compiled module knows only its own name, and not its package's.
    folders = re.search(r"-packages[/\\](\w+)", getattr(error, "path", None) or "")
    top = folders[1] if folders else module.partition(".")[0]
    if top in ("", "layout_gui"):
        return f"a part of the program cannot be loaded: {error}. Install layout-gui again."
    package = _PACKAGES.get(top, top)
    if getattr(sys, "frozen", False):
        return (
            f"the Python package {package} is missing from this bundle. Install layout-gui with pip instead."
        )
    pip = f"{sys.executable} -m pip install"
    if (quoted or isinstance(error, ModuleNotFoundError)) and sys.modules.get(top) is None:
        return f"the Python package {package} is missing. Install it with: {pip} {package}"
    remedy = f"Mend it with: {pip} --force-reinstall {package}"
    return f"the Python package {package} cannot be loaded: {error}. {remedy}"


def _missing_system_library(library: str) -> str:
    if _QT_LIBRARY.match(library):
        return (
            f"Qt needs the system library {library}, which is missing.\n"
            f"On Debian or Ubuntu: sudo apt install {_DEBIAN}\nOn Fedora: sudo dnf install {_FEDORA}"
        )
    return (
        f"the system library {library} is missing. Install the package that holds it.\n"
        f"On Debian or Ubuntu, this names it: apt-file search {library}\n"
        f"On Fedora: dnf provides '*/{library}'"
    )


def _wayland_answers() -> bool:
    if os.environ.get("WAYLAND_SOCKET"):  # a connection that is already open
        return True
    path = Path(os.environ.get("XDG_RUNTIME_DIR", ""), os.environ.get("WAYLAND_DISPLAY") or "wayland-0")
    if not path.is_absolute():
        return False
    with socket.socket(socket.AF_UNIX) as connection:
        connection.settimeout(_WAYLAND_TIMEOUT)
        try:
            connection.connect(str(path))
        except OSError:
            return False
    return True


def _x_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    # It stays open, since an X server starts afresh when its last client leaves.
    return not xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None)))
