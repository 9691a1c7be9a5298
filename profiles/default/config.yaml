# A build that was killed goes on where it stopped.
rerun-incomplete: true
# A bad file under `datasets` does not hold up the rest.
keep-going: true
