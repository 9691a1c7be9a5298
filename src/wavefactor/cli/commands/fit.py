"""`wavefactor fit`: the modes of a scan along a line, over a plane or from sensors anywhere."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from functools import partial
from typing import TYPE_CHECKING

from wavefactor.cli import values
from wavefactor.cli.command import Command, Result, Stage
from wavefactor.cli.operator_option import FORMS, operator_from

if TYPE_CHECKING:
    from wavefactor.core.scan import Scan

_MODES_FILE, _FIT_FILE = "modes.csv", "fit.npz"
_SHAPES_FILE, _UFF_FILE = "mode_shapes.csv", "mode_shapes.uff"
_MOST_PRINTED_MODES = 40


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
    fitting.add_argument("--intervals", action="store_true", help="add 95%% intervals to the modes")


def analyse(scan: Scan, options: Namespace, stage: Stage) -> Result:
    from wavefactor.core.geometry import by_position
    from wavefactor.core.units import Units
    from wavefactor.fitting.factorization import Factorizer
    from wavefactor.report import wording
    from wavefactor.report.fit import fit_page
    from wavefactor.report.shape_files import shape_table, write_uff
    from wavefactor.report.shapes import frequency_order
    from wavefactor.report.survey import survey

    factorizer = Factorizer(
        scan,
        boundary=options.boundary,
        tol=options.tol,
        max_modes=options.max_modes,
        progress=stage,
        operator=operator_from(options.operator) if options.operator else None,
        band=options.band,
        unfiltered=getattr(options, "unfiltered", None),
    )
    fit, units = factorizer.fit(options.gamma, options.lam), Units.of(scan)
    stage("finding modes")
    modes = fit.modes.join(fit.intervals()) if options.intervals else fit.modes
    modes.insert(0, "mode", range(1, len(modes) + 1))
    modes["frequency_order"] = 1 + frequency_order(fit).argsort()
    stage("bounding what is left")
    bound = wording.bound(fit, units)

    stage("drawing")
    found, table = survey(by_position(scan.values), fit), wording.mode_table(modes, units)
    lines = [wording.headline(fit, found.explained)]
    if len(table):
        lines.append(table.head(_MOST_PRINTED_MODES).to_string(index=False))
    if len(table) > _MOST_PRINTED_MODES:
        lines.append(f"The other {len(table) - _MOST_PRINTED_MODES} are in {_MODES_FILE}.")
    lines += [
        *fit.notes,
        *wording.advice(fit),
        *filter(None, [bound]),
        "",
        f"The field was fitted with --gamma {fit.gamma:.4g} --lam {fit.lam:.4g}; "
        f"noise level {wording.noise_level(fit)}.",
        wording.certificate(fit),
        wording.PROOF_SCOPE,
    ]
    files = {
        _MODES_FILE: modes,
        _SHAPES_FILE: shape_table(fit, scan),
        _UFF_FILE: partial(write_uff, fit, units),
        _FIT_FILE: fit.save,
    }
    return Result(fit, lines, files, fit_page(options.file.name, scan, fit, table, found))


COMMAND = Command(
    summary="find the modes of a scan",
    examples=(
        "wavefactor fit scan.mat --out results",
        "wavefactor fit beam.npy --variable '[:, :, 0]' --dt 1/15000 --band 300 inf --out beam",
    ),
    files=(_MODES_FILE, _SHAPES_FILE, _UFF_FILE, _FIT_FILE),
    add_options=add_options,
    analyse=analyse,
    takes_planes=True,
    takes_spectra=True,
)
