TABLES, FIGURES = [], []


for name in EXPERIMENTS:
    experiment = load("experiments", name)
    planned = experiment.planned_runs(config)
    labels = {table_name: JOBS.add(runs) for table_name, runs in planned.items()}
    runs = [run for runs in planned.values() for run in runs]
    tables = [reported(table(table_name), "tables") for table_name in experiment.TABLES]
    figures = figure_files(*experiment.FIGURES.split())
    TABLES += map(str, tables)
    FIGURES += map(str, figures)

    rule:
        name:
            f"score_{name}"
        input:
            results=batch_files(runs, "npz"),
            done=batch_files(runs, "done"),
            paper=PAPER_TABLES,
        output:
            tables,
        log:
            f"{OUT}/logs/score_{name}.log",
        group:
            "summary"
        conda:
            ENVIRONMENT
        resources:
            mem_mb=memory(),
            runtime=minutes(),
        params:
            experiment=name,
            labels=labels,
            code=script_hash("score.py", file_of("experiments", name)),
        script:
            "../scripts/score.py"

    if figures:

        rule:
            name:
                f"draw_{name}"
            input:
                results=batch_files(runs, "npz"),
                done=batch_files(runs, "done"),
                tables=list(map(str, tables)),
            output:
                figures,
            log:
                f"{OUT}/logs/draw_{name}.log",
            group:
                "summary"
            conda:
                ENVIRONMENT
            resources:
                mem_mb=memory(SMALLEST_SCAN),
                runtime=minutes(),
            params:
                experiment=name,
                labels=labels,
                code=script_hash("draw.py", file_of("figures", name)),
            script:
                "../scripts/draw.py"


rule figures:
    input:
        FIGURES,
