"""Dask clusters, and the lack of one, on 127.0.0.1."""

import socket


def local_cluster(**options):
    from distributed import LocalCluster

    return LocalCluster(
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        threads_per_worker=1,
        silence_logs=100,
        **options,
    )


def closed_address():
    with socket.create_server(("127.0.0.1", 0)) as bound:
        return f"tcp://127.0.0.1:{bound.getsockname()[1]}"
