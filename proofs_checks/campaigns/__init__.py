"""Independent jobs on local processes or a Dask cluster, saved as they end."""
