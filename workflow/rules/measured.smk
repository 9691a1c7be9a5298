MEASURED = config.get("measured", {"studies": {}})
MEASURED_DATA = f"{OUT}/measured/data"


# On the submit host, since a cluster's nodes may have no network.
rule fetch_measured:
    output:
        f"{MEASURED_DATA}/{{source}}/{{file}}",
    log:
        f"{OUT}/logs/measured/{{source}}/{{file}}.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(),
        runtime=minutes(),
    params:
        source=lambda wildcards: MEASURED["sources"][wildcards.source],
        url=lambda wildcards: MEASURED["url"],
        folder=lambda wildcards: config.get("data_folder"),
    script:
        "../scripts/fetch_measured.py"


rule score_measured:
    input:
        lambda wildcards: [
            f"{MEASURED_DATA}/{source}/{file}"
            for source in MEASURED["studies"][wildcards.study]
            for file in MEASURED["sources"][source]["files"]
        ],
    output:
        f"{OUT}/measured/{{study}}.csv",
    log:
        f"{OUT}/logs/measured/{{study}}.log",
    wildcard_constraints:
        study=r"\w+",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(SMALLEST_SCAN),
        runtime=minutes(SMALLEST_SCAN),
    params:
        folder=lambda wildcards, output: Path(output[0]).with_name("data"),
        seed=config["seeds"][0],
        code=lambda wildcards: script_hash(
            "score_measured.py", file_of("experiments", wildcards.study)
        ),
    script:
        "../scripts/score_measured.py"


rule measured:
    input:
        expand(rules.score_measured.output, study=MEASURED["studies"]),
