DATASET_FILES = []


# A rule for each entry: a wildcard would carry its name into a cluster job's shell command.
for dataset, entry in config["datasets"].items():
    folder, scans = f"{OUT}/datasets/{file_name(dataset)}", input_files(entry)
    own = {
        name: config["methods"][name] for name in entry["baselines"] if name in config["methods"]
    }
    with config_faults(f"datasets.{dataset}: "):
        n_runs = len(dataset_runs(entry, Path(folder)))
    files = [f"{folder}/{file}" for file in output_files(entry["command"])]
    DATASET_FILES += files

    rule:
        name:
            f"dataset_{identifier(dataset)}"
        input:
            [scan for scan in scans if can_be_input(str(scan))],
        output:
            files,
        log:
            f"{OUT}/logs/datasets/{file_name(dataset)}.log",
        conda:
            ENVIRONMENT
        resources:
            mem_mb=memory(scan_size(scans)),
            runtime=minutes(scan_size(scans) * n_runs),
        params:
            name=dataset,
            entry=entry,
            methods=own,
            files=[fingerprint(scan) for scan in scans],
            own_code=[fingerprint(Path(address.rpartition(":")[0])) for address in own.values()],
            code=script_hash("analyse_dataset.py"),
        script:
            "../scripts/analyse_dataset.py"


rule datasets:
    input:
        DATASET_FILES,
        tidied("datasets"),
