rule analyse_dataset:
    input:
        lambda wildcards: config["datasets"][wildcards.name]["path"],
    output:
        summary=f"{OUT}/datasets/{{name}}/summary.csv",
        columns=f"{OUT}/datasets/{{name}}/columns.csv",
        plot=f"{OUT}/datasets/{{name}}/columns.png",
    log:
        f"{OUT}/logs/datasets/{{name}}.log",
    conda:
        ENVIRONMENT
    params:
        entry=lambda wildcards: config["datasets"][wildcards.name],
        algorithm=config["solver"]["algorithm"],
        code=code_hash(*FIT_CODE, *BASELINE_CODE, "io", "style.py", "paper/datasets.py"),
    script:
        "../scripts/analyse_dataset.py"


rule datasets:
    input:
        expand(rules.analyse_dataset.output, name=config["datasets"]),
