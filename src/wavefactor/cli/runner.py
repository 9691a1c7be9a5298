"""Run a subcommand: the one path that both the shell and the workflow take."""

import warnings
from argparse import Namespace

from wavefactor.cli.command import Result
from wavefactor.cli.commands import COMMANDS
from wavefactor.cli.inputs import prepare
from wavefactor.cli.outputs import claim_folder, write_files
from wavefactor.cli.parser import PAGE_FILE
from wavefactor.cli.progress import progress
from wavefactor.core.scan import Scan
from wavefactor.core.units import Units
from wavefactor.fitting.factorization import NotCertifiedWarning
from wavefactor.io.reader import read_scan


def load(options: Namespace) -> Scan:
    """Read and clean the file, and print every choice made."""
    command = COMMANDS[options.command]
    with progress("reading"):
        stored = read_scan(
            options.file, options.variable, options.time_axis, command.takes_single_field
        )
    # Printed first, since they explain a refusal by the next step.
    print(*stored.notes, sep="\n", flush=True)
    with progress("cleaning"):
        scan = prepare(stored, command, options)
    for note in (*scan.notes[len(stored.notes) :], *Units.of(scan).caveats()):
        print(note, flush=True)
    return scan


def run(scan: Scan, options: Namespace) -> Result:
    """Analyse a loaded scan, write the results and print the answer."""
    command = COMMANDS[options.command]
    claim_folder(options.out, [*command.files, PAGE_FILE], options.file)
    with progress(options.command) as stage:
        # The result's own lines say the same, in the command's terms.
        with warnings.catch_warnings(action="ignore", category=NotCertifiedWarning):
            result = command.analyse(scan, options, stage)
        stage("writing")
        write_files(options.out, {**result.files, PAGE_FILE: result.page.save})
    print("", *result.lines, "", sep="\n")
    print(f"Wrote {', '.join(command.files)} and {PAGE_FILE}. Open {options.out / PAGE_FILE}")
    return result
