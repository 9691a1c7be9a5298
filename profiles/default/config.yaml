# A build that was killed goes on where it stopped.
rerun-incomplete: true
# One failed job, say for an unreadable file under `datasets`, does not hold up the rest.
keep-going: true
# The default scheduler starts a solver's process at each step, which these jobs do not need.
scheduler: greedy
