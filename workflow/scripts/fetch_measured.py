from pathlib import Path

from wavefactor.studies.data.files import copy_checked, download_checked
from wavefactor.studies.workflow.logs import logged

with logged(snakemake.log[0]):
    source, file = snakemake.params.source, snakemake.wildcards.file
    sha256, target = source["files"][file], Path(snakemake.output[0])
    if snakemake.params.folder:
        folder = Path(snakemake.params.folder).expanduser()
        copy_checked(folder / snakemake.wildcards.source / file, sha256, target)
    else:
        place = source | {"path": source.get("folders", {}).get(file, source["path"])}
        download_checked(snakemake.params.url.format(**place, file=file), sha256, target)
