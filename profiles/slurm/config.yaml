# snakemake --profile profiles/slurm
# Needs the `slurm` extra, and the project and its environment on a file system that the nodes share.
# Each rule states its own memory and time.
executor: slurm
jobs: 64
latency-wait: 60
resources: [slots=100000] # the cores of this node are no limit
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
