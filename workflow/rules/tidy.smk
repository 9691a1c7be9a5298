rule tidy:
    output:
        temp(touch(f"{OUT}/.written/{{kind}}.tidied")),
    log:
        f"{OUT}/logs/tidy_{{kind}}.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(),
        runtime=minutes(),
    script:
        "../scripts/tidy.py"
