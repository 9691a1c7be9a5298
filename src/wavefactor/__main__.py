"""`python -m wavefactor` runs the command."""

from wavefactor.cli.main import main

raise SystemExit(main())
