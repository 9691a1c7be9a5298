"""Tell a file's format by its content, since an extension such as .dat can be anything."""

import re
import struct
import zipfile
from pathlib import Path

from wavefactor.io.formats.npy import PICKLED
from wavefactor.io.recording import ReadError
from wavefactor.io.tables.encoding import decode_lines, is_text

_SIGNATURES = {
    rb"\x93NUMPY": "npy",
    # An HDF5 file may begin with a block of its user's, as MATLAB's do.
    rb"(.{512}|.{1024}|.{2048})?\x89HDF\r\n": "hdf5",
    rb"MATLAB.{118}(\x00\x01IM|\x01\x00MI)": "matlab",
    rb"[\x00\x0a\x14\x1e\x28\x32]\0\0\0.{8}[\0\1]\0\0\0[\x02-\x40]\0\0\0[A-Za-z]": "matlab",
    rb"CDF[\x01\x02]": "netcdf",
    rb"(RIFF|RIFX|RF64)....WAVE": "wav",
    rb"TDSm": "tdms",
    rb"\x55\x3a\x01\x00|\x3a\x55\x00\x01": "seg2",
    rb"\s* {4}-1 *\r?\n {1,5}\d+b?( [^\n]*)?\r?\n(?!\s*[-\d.]+\s*\n)": "uff",
}
_EXPORT = "export it as .npy, .mat, HDF5 or delimited text"
_REFUSALS = {
    rb"\x80[\x02-\x05]": PICKLED,
    rb"\xd0\xcf\x11\xe0": "it is an old or locked Excel file; save it as .xlsx or .csv",
    rb"\x1f\x8b|BZh\d|\xfd7zXZ|7z\xbc\xaf|Rar!": "it is compressed; unpack it first",
    rb"CDF\x05": "it is NetCDF's CDF-5 variant; convert it with nccopy -k nc4",
    rb"TDSh": "it is only the index of a TDMS file; give the .tdms file beside it",
    rb"MATLAB \d\.\d MAT": "it is truncated inside its MATLAB header; copy it again",
    rb"version https://git-lfs": "it is a Git LFS pointer; fetch the data with git lfs pull",
    rb"\s*(\{\s*\"|\[\s*[\[{]|<[?!a-zA-Z])|%PDF": f"it is JSON, markup or PDF; {_EXPORT}",
}


def detect(path: Path) -> str:
    """The name of the module in this package that reads the file."""
    with path.open("rb") as stream:
        head = stream.read(4096)
    if not head:
        raise ReadError("it is empty; copy or save it again")
    if head.startswith(b"PK\x03\x04"):
        return _zip_format(path)
    for signature, module in _SIGNATURES.items():
        if re.match(signature, head, re.DOTALL):
            return module
    if _is_segy(head):
        return "segy"
    for signature, refusal in _REFUSALS.items():
        if re.match(signature, head):
            raise ReadError(refusal)
    if not is_text(head):
        raise ReadError(f"it is in a binary format that is not supported; {_EXPORT}")
    first_line = decode_lines(head)[0][0]
    return "labview" if first_line.startswith("LabVIEW Measurement") else "delimited"


def _zip_format(path: Path) -> str:
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.namelist()
    except zipfile.BadZipFile:
        raise ReadError("it is a truncated or damaged zip archive; copy or save it again") from None
    if "xl/workbook.xml" in members:
        return "excel"
    if all(member.endswith(".npy") for member in members):
        return "npz"
    raise ReadError(f"it is a zip archive but neither .npz nor .xlsx; unpack it, or {_EXPORT}")


def _is_segy(head: bytes) -> bool:
    """SEG-Y has no signature: it is 3200 characters of text, then a known sample format."""
    cards = head[:3200].replace(b"\0", b" ")
    if len(head) < 3600 or not (is_text(cards) or is_text(cards.decode("cp500").encode())):
        return False
    fields = (struct.unpack_from(f"{order}H", head, 3224)[0] for order in "<>")
    return any(code in (1, 2, 3, 4, 5, 8) for code in fields) and not is_text(head[3200:3600])
