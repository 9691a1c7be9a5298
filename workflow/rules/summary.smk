rule judge_claims:
    input:
        TABLES,
        PAPER_TABLES,
    output:
        reported(table("claims"), "tables"),
    log:
        f"{OUT}/logs/judge_claims.log",
    group:
        "summary"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(),
        runtime=minutes(),
    params:
        config={key: config[key] for key in ("line", "sparse_line", "string", "inferred")},
        code=script_hash("judge_claims.py"),
    script:
        "../scripts/judge_claims.py"


rule tables:
    input:
        rules.judge_claims.output,
        TABLES,


rule write_page:
    input:
        tables=rules.tables.input,
        figures=[path for path in FIGURES if path.endswith(".png")],
        sweeps=list(SWEEP_FILES.values()),
        captions=sorted((WORKFLOW / "report").glob("*/*.rst")),
    output:
        f"{OUT}/index.html",
    log:
        f"{OUT}/logs/write_page.log",
    group:
        "summary"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(),
        runtime=minutes(),
    params:
        config=config,
        sweeps={
            name: [file for file in files if not file.endswith(".pdf")]
            for name, files in SWEEP_FILES.items()
        },
        code=script_hash("write_page.py"),
    script:
        "../scripts/write_page.py"
