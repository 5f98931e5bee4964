"""Runs jobs on Dask.

    workbench (executor) -> gateway process (Dask's client) -> Dask worker (attendant) -> agent -> the job

Dask carries orders and news. The right to write does not depend on it: see `tickets`.
"""
