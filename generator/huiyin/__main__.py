import sys

from huiyin.cli import main

sys.exit(main())
