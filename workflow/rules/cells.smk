JOBS = Jobs()


# Every fit and baseline. The job finds its earlier results in place, and computes what is new.
rule evaluate:
    output:
        results=update(f"{OUT}/fits/{{batch}}.npz"),
        # After a failure Snakemake restores the earlier results, which must not pass for new.
        done=touch(f"{OUT}/fits/{{batch}}.done"),
    log:
        f"{OUT}/logs/fits/{{batch}}.log",
    wildcard_constraints:
        batch=r"[\w/]+",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory(lambda wildcards: JOBS.size(wildcards.batch)),
        runtime=minutes(lambda wildcards: JOBS.work(wildcards.batch)),
    params:
        cells=lambda wildcards: JOBS.cells(wildcards.batch),
    script:
        "../scripts/evaluate.py"
