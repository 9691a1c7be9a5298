SWEEP_FILES = {}


# A rule for each entry: a wildcard would carry its name into a cluster job's shell command.
for name in config["sweeps"]:
    with config_faults():
        sweep = plan_sweep(config, name)
    stem = f"{OUT}/sweeps/{file_name(name)}"
    plots = [f"{stem}-{metric}.{form}" for form in ("png", "pdf") for metric in sweep.metrics]
    SWEEP_FILES[name] = [f"{stem}.csv", *plots]

    rule:
        name:
            f"sweep_{identifier(name)}"
        input:
            results=batch_files(sweep.runs, "npz"),
            done=batch_files(sweep.runs, "done"),
        output:
            SWEEP_FILES[name],
        log:
            f"{OUT}/logs/sweeps/{file_name(name)}.log",
        group:
            "summary"
        conda:
            ENVIRONMENT
        resources:
            mem_mb=memory(),
            runtime=minutes(),
        params:
            name=name,
            labels=JOBS.add(sweep.runs),
            axes=sweep.axes,
            metrics=sweep.metrics,
            code=script_hash("report_sweep.py"),
        script:
            "../scripts/report_sweep.py"


rule sweeps:
    input:
        list(SWEEP_FILES.values()),
        tidied("sweeps"),
