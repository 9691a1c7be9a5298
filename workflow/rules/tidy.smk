def tidied(kind):
    """An input that removes the results of the entries that have left this part of the config."""
    return [f"{OUT}/.written/{kind}.tidied"] if dropped_ledgers(config, kind) else []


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
