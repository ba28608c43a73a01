import sys
from pathlib import Path

from layout_gui.cad import step
from layout_gui.runtime import diagnostics

# The child that reads STEP is spared the loading of every command.
if len(sys.argv) == 3 and sys.argv[1] == step.FLAG:
    step.convert(Path(sys.argv[2]), diagnostics.missing_library)
else:
    from layout_gui.cli import main

    sys.exit(main())
