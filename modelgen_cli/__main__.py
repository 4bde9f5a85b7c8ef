import sys

from modelgen_cli.main import main

sys.exit(main())
