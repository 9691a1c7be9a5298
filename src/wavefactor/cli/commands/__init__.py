"""The subcommands. Each module here is one, named as the module is, and defines `COMMAND`."""

from importlib import import_module
from pkgutil import iter_modules

from wavefactor.cli.command import Command

COMMANDS: dict[str, Command] = {
    module.name: import_module(f"{__name__}.{module.name}").COMMAND
    for module in iter_modules(__path__)
}
