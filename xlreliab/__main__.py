"""`python -m xlreliab`, for machines where the script is not on PATH."""

import sys

from xlreliab.cli import main

sys.exit(main())
