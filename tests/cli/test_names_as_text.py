"""Names from files and paths stay text: in a shell, on a page and in a CSV file."""

import re
import shlex

import h5py
import numpy as np
import openpyxl
import pandas as pd
import pytest
from markupsafe import escape

import wavefactor
from wavefactor.cli.commands import COMMANDS
from wavefactor.cli.main import main

# Maths that matplotlib cannot parse, so that a name which reached a figure as such would raise.
NAME = '=é <script> "it\'s" $a^$ `b` {{7*7}} %s'
Y = np.cos(np.subtract.outer(0.7 * np.arange(16), 0.5 * np.arange(40)))
Y += np.random.default_rng(0).normal(0, 0.02, Y.shape)


@pytest.mark.parametrize("command", COMMANDS)
def test_a_path_a_dataset_and_its_channels(tmp_path, capsys, command):
    source, out = tmp_path / f"{NAME}.h5", tmp_path / NAME
    with h5py.File(source, "w") as file:
        file[NAME], file["other"] = Y, 2 * Y
        file["channel names"] = [f"{NAME}{row}".encode() for row in range(len(Y))]
    assert main([command, str(source), "--out", str(out), "--variable", NAME]) == 0
    assert str(out) in capsys.readouterr().out
    page = (out / "report.html").read_text(encoding="utf-8")
    assert "<script" not in page
    assert escape(source.name) in page
    for table in out.glob("*.csv"):
        cells = pd.read_csv(table, header=None, dtype=str).stack().dropna()
        assert not cells.str.match(r"[=@]").any()
    assert wavefactor.read(source, NAME).channels[0] == f"{NAME}0"


def test_the_names_of_columns(tmp_path):
    names = [NAME, "+a, b", "@c;d"]
    pd.DataFrame(Y[:3].T, columns=names).to_csv(tmp_path / "scan.csv", index=False)
    assert wavefactor.read(tmp_path / "scan.csv").channels == tuple(names)


def write_datasets(path, name):
    with h5py.File(path, "w") as file:
        file[name], file["~other"] = Y, 2 * Y


def write_sheets(path, name):
    book = openpyxl.Workbook()
    for title, values in ((name, Y), ("~other", 2 * Y)):
        sheet = book.create_sheet(title)
        for row in values.T.tolist():
            sheet.append(row)
    book.save(path)


@pytest.mark.parametrize(
    ("write", "name"),
    [
        (write_datasets, NAME),
        (write_datasets, "run [1]"),
        (write_datasets, "run 1 "),
        (write_sheets, "it's $HOME "),
    ],
)
def test_a_listed_name_can_be_pasted_into_a_shell(tmp_path, write, name):
    write(path := tmp_path / "scan", name)
    with pytest.raises(ValueError, match="among") as refusal:
        wavefactor.read(path)
    # Only single quotes keep a shell from expanding $ and `.
    listed = re.search(r"among ('[^']*'(\\''[^']*')*)", str(refusal.value))[1]
    np.testing.assert_allclose(wavefactor.read(path, *shlex.split(listed)).values, Y)
