import sys

from downcomer.cli import main

sys.exit(main())
