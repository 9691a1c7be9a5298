"""`wavefactor fit`: the modes of a scan along a line or over a rectangle."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from wavefactor.cli import values
from wavefactor.cli.command import Command, Result, Stage
from wavefactor.cli.operator_option import FORMS, operator_from

if TYPE_CHECKING:
    from wavefactor.core.scan import Scan

_MODES_FILE, _FIT_FILE = "modes.csv", "fit.npz"
_MOST_PRINTED_MODES = 20


def add_options(parser: ArgumentParser) -> None:
    fitting = parser.add_argument_group("fitting (the defaults suit most scans)")
    fitting.add_argument(
        "--boundary",
        metavar="ENDS",
        choices=("open", "dirichlet", "neumann", "dirichlet-neumann", "periodic"),
        default="open",
        help="open (the default) assumes nothing about the ends; or dirichlet (no motion), "
        "neumann (no slope), dirichlet-neumann or periodic",
    )
    fitting.add_argument(
        "--operator",
        metavar="PHYSICS",
        help=f"what the shapes obey, in place of the wave equation: {FORMS}",
    )
    fitting.add_argument(
        "--gamma",
        type=values.auto_or_non_negative,
        default="auto",
        help="how closely each wave must be one sinusoid in space; 0 allows any shape "
        "(default: auto)",
    )
    fitting.add_argument(
        "--lam",
        type=values.auto_or_positive,
        default="auto",
        help="the strength below which a wave is left out; raise it for fewer modes "
        "(default: auto, just above the noise)",
    )
    fitting.add_argument(
        "--tol",
        type=values.positive,
        default=1e-3,
        help="how near to optimal the fit must be proved (default: %(default)s)",
    )
    fitting.add_argument(
        "--max-modes",
        metavar="N",
        type=values.count,
        help="a cap on the waves, of which a mode may take several; a capped fit is not certified",
    )
    fitting.add_argument(
        "--intervals", action="store_true", help="add 95%% bootstrap intervals to the modes"
    )


def analyse(scan: Scan, options: Namespace, stage: Stage) -> Result:
    from wavefactor.core.geometry import by_position
    from wavefactor.core.units import Units
    from wavefactor.fitting.factorization import factorize
    from wavefactor.report import wording
    from wavefactor.report.fit import fit_page
    from wavefactor.report.survey import survey

    fit = factorize(
        scan,
        gamma=options.gamma,
        lam=options.lam,
        boundary=options.boundary,
        tol=options.tol,
        max_modes=options.max_modes,
        progress=stage,
        operator=operator_from(options.operator) if options.operator else None,
    )
    modes = fit.modes.copy()
    if options.intervals:
        stage("finding intervals")
        modes = modes.join(fit.intervals())
    modes.insert(0, "mode", range(1, len(modes) + 1))

    stage("drawing")
    found = survey(by_position(scan.values), by_position(fit.mode_shapes), fit.mode_signals)
    table = wording.mode_table(modes, Units.of(scan))
    lines = [wording.headline(fit, found.explained)]
    if len(table):
        lines.append(table.head(_MOST_PRINTED_MODES).to_string(index=False))
    if len(table) > _MOST_PRINTED_MODES:
        lines.append(f"The other {len(table) - _MOST_PRINTED_MODES} are in {_MODES_FILE}.")
    lines += [
        *wording.advice(fit),
        "",
        f"Fitted with --gamma {fit.gamma:.4g} --lam {fit.lam:.4g}; "
        f"noise level {wording.noise_level(fit)}.",
        wording.certificate(fit),
        wording.PROOF_SCOPE,
    ]
    page = fit_page(options.file.name, scan, fit, table, found)
    return Result(fit, lines, {_MODES_FILE: modes, _FIT_FILE: fit.save}, page)


COMMAND = Command(
    summary="find the modes of a scan",
    examples=(
        "wavefactor fit scan.mat --out results",
        "wavefactor fit beam.npy --variable '[:, :, 0]' --dt 1/15000 --band 300 inf --out beam",
    ),
    files=(_MODES_FILE, _FIT_FILE),
    add_options=add_options,
    analyse=analyse,
    takes_planes=True,
)
