import sys

from layout_gui.cli import main

sys.exit(main())
