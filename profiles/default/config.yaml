# Snakemake reads this on every run from the project's root.
rerun-incomplete: true
show-failed-logs: true
quiet: [reason, host] # a reason lists every file of its job; `--quiet host` brings them back
scheduler: greedy # shards are of similar size, so an integer program gains nothing
# Snakemake's lock outlives a killed run and blocks the next. The workflow takes its own,
# which the operating system releases.
nolock: true
