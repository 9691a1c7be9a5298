rule judge_claims:
    input:
        rules.tables.input,
    output:
        reported_table("claims"),
    log:
        f"{OUT}/logs/judge_claims.log",
    conda:
        ENVIRONMENT
    params:
        code=code_hash("paper/claims.py"),
    script:
        "../scripts/judge_claims.py"


rule write_page:
    input:
        tables=[*rules.judge_claims.output, *rules.tables.input],
        figures=[path for path in rules.figures.input if path.endswith(".png")],
        captions=sorted((WORKFLOW / "report").glob("*/*.rst")),
    output:
        f"{OUT}/index.html",
    log:
        f"{OUT}/logs/write_page.log",
    conda:
        ENVIRONMENT
    params:
        config=config,
        code=code_hash("paper/page.py", "paper/page.html"),
    script:
        "../scripts/write_page.py"
