"""Obtain a public file, and refuse it unless it is the very one that was named."""

import shutil
from pathlib import Path

import pooch
from requests import RequestException

from wavefactor.core.atomic import atomic_path


def copy_checked(source: Path, sha256: str, target: Path) -> None:
    if not source.is_file():
        raise ValueError(f"{source} is missing; add it, or leave out data_folder to download it")
    if (found := pooch.file_hash(str(source))) != sha256:
        raise ValueError(
            f"{source} has the checksum {found}, not {sha256}; "
            "replace it with the published file, or leave out data_folder to download it"
        )
    with atomic_path(target) as temporary:
        shutil.copyfile(source, temporary)


def download_checked(url: str, sha256: str, target: Path) -> None:
    try:
        pooch.retrieve(url, f"sha256:{sha256}", target.name, target.parent)
    except (RequestException, ValueError) as error:
        raise ValueError(
            f"cannot download {url} ({error}); get the file another way, and name its place "
            "with --config data_folder=FOLDER"
        ) from error
