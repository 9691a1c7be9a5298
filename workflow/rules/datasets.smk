DATASETS = {dataset_folder(name): entry for name, entry in config["datasets"].items()}


rule analyse_dataset:
    input:
        lambda wildcards: DATASETS[wildcards.name]["path"],
    output:
        summary=f"{OUT}/datasets/{{name}}/summary.csv",
        columns=f"{OUT}/datasets/{{name}}/columns.csv",
        plot=f"{OUT}/datasets/{{name}}/columns.png",
    log:
        f"{OUT}/logs/datasets/{{name}}.log",
    conda:
        ENVIRONMENT
    params:
        entry=lambda wildcards: DATASETS[wildcards.name],
        algorithm=config["solver"]["algorithm"],
        code=code_hash(*FIT_CODE, *BASELINE_CODE, "analysis", "io", "style.py", "paper/datasets.py"),
    script:
        "../scripts/analyse_dataset.py"


rule datasets:
    input:
        expand(rules.analyse_dataset.output, name=DATASETS),
