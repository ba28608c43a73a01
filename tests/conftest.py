import os
import sys
from pathlib import Path

import pytest
from hypothesis import settings

# LAYOUT_GUI_TEST_PLATFORM=xcb shows the windows.
os.environ["QT_QPA_PLATFORM"] = os.environ.get("LAYOUT_GUI_TEST_PLATFORM", "offscreen")
if sys.platform == "win32":
    os.environ.setdefault("QT_QPA_FONTDIR", os.path.expandvars(r"%WINDIR%\Fonts"))
# Every core runs tests already, so further threads of linear algebra would only wait for each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ["LAYOUT_GUI_CACHE"] = str(Path(__file__).parents[1] / ".pytest_cache" / "kernel")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """No test touches the user's settings or unsaved work."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("LAYOUT_GUI_HOME", str(folder))
    return folder


@pytest.fixture(autouse=True, scope="session")
def application(qapp):
    """An export would make one that cannot hold widgets, and tests that are shared out run in any order."""


@pytest.fixture
def live_figures_only(monkeypatch):
    """Has a sheet take every path as too long for physical optics, which saves seconds in each export."""
    monkeypatch.setattr("layout_gui.diffraction.result.BRIEF", 0)
