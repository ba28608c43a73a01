"""Finds out, before Qt would abort over it, what Linux lacks to show a window or to paint a sheet."""

import ctypes
import os
import re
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
_WITHOUT = (
    "Start the editor from a desktop, or over 'ssh -X'. "
    "The other commands need no display; 'layout-gui --help' lists them"
)


def obstacle() -> str | None:
    """What stands in the way of a window, with its remedy."""
    if not sys.platform.startswith("linux"):
        return None
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    needs_x = platform == "xcb" or not (platform or os.environ.get("WAYLAND_DISPLAY"))
    if needs_x and not os.environ.get("DISPLAY"):
        return f"there is no display. {_WITHOUT}"
    if lacking := lacking_library(needs_x):
        return lacking
    if needs_x and not _x_answers():
        return f"the display {os.environ['DISPLAY']} does not answer. {_WITHOUT}"
    return None


def lacking_library(for_x: bool = False) -> str | None:
    """Qt needs some system libraries even with no display, and more for X."""
    try:
        from PySide6 import QtCore, QtWidgets  # noqa: F401

        if for_x:
            plugins = QtCore.QLibraryInfo.path(QtCore.QLibraryInfo.LibraryPath.PluginsPath)
            ctypes.CDLL(str(Path(plugins, "platforms", "libqxcb.so")))
    except (ImportError, OSError) as error:
        return missing_library(error)
    return None


def missing_library(error: Exception) -> str:
    named = re.search(r"lib[\w.+-]+\.so[\d.]*(?=: cannot open)", str(error))
    cause = (
        f"Qt needs the system library {named[0]}, which is missing"
        if named
        else f"Qt cannot be loaded: {error}"
    )
    return f"{cause}.\nOn Debian or Ubuntu: sudo apt install {_DEBIAN}\nOn Fedora: sudo dnf install {_FEDORA}"


def _x_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    # It stays open, since an X server starts afresh when its last client leaves.
    return not xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None)))
