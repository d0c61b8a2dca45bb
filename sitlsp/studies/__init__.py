"""Studies: plants × methods × seeds, run on this machine or a cluster, and saved run by run."""
