"""What the Snakemake rules call: planning, notebooks and the site."""
