"""Tell a file's format by its content, since an extension such as .dat can be anything."""

from pathlib import Path

from wavefactor.io.encoding import is_text
from wavefactor.io.recording import ReadError


def detect(path: Path) -> str:
    """The name of the module in this package that reads the file."""
    with path.open("rb") as stream:
        head = stream.read(4096)
    if not head:
        raise ReadError("it is empty; copy or save it again")
    if head.startswith(b"\x93NUMPY"):
        return "npy"
    if is_text(head):
        return "delimited"
    raise ReadError("it is in an unknown binary format; export it as .npy or delimited text")
