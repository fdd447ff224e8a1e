"""The server's memory over 30 uploads, and after the visitor leaves: python -m benchmarks.uploads"""

import argparse
import tempfile
import time
from pathlib import Path

import pandas as pd
import pyarrow as pa
from pyarrow import csv

from benchmarks.driver import APP, Server, Visitor, chromium, serve
from lwk_core.datasets import make_planted

N_FEATURES, BYTES_A_CELL = 50, 19
# A visitor usually has two minutes to reconnect. The wait is all that this shortens.
RECONNECT_SECONDS = 5
SWEEP_SECONDS = 4


def write_table(number: int, megabytes: float, folder: Path) -> Path:
    n_samples = int(megabytes * 1e6 / BYTES_A_CELL / N_FEATURES)
    planted = make_planted(n_samples, N_FEATURES, n_relevant=10, n_clusters=3, random_state=number)
    file = folder / f"upload{number}.csv"
    csv.write_csv(pa.Table.from_pandas(pd.DataFrame(planted.X).add_prefix("x")), file)
    return file


def at_rest(server: Server) -> float:
    time.sleep(SWEEP_SECONDS)
    return server.megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--uploads", type=int, default=30)
    parser.add_argument("--megabytes", type=float, default=25, help="of each file")
    arguments = parser.parse_args()

    reconnect = f"--server.disconnectedSessionTTL={RECONNECT_SECONDS}"
    with tempfile.TemporaryDirectory() as folder, serve(APP, reconnect) as server, chromium() as browser:
        visitor = Visitor(browser, server.url)
        visitor.open("/data?data=Iris")
        visitor.finish_jobs()
        first = at_rest(server)
        print(f"Files of {arguments.megabytes:g} MB, uploaded on the Data page.\n")
        print("| After | Server | Against the first upload |\n|---|---|---|")
        print(f"| A demo | {first:,.0f} MB | |")
        for number in range(1, arguments.uploads + 1):
            file = write_table(number, arguments.megabytes, Path(folder))
            visitor.upload(file)
            visitor.see(f"{file.name}:")
            visitor.finish_jobs(600)
            file.unlink()
            if number in (1, 2, 4, arguments.uploads) or number % 10 == 0:
                held = at_rest(server)
                first = held if number == 1 else first
                print(f"| Upload {number} | {held:,.0f} MB | {held / first:.2f} |", flush=True)
        visitor.close()
        time.sleep(RECONNECT_SECONDS + SWEEP_SECONDS)
        held = at_rest(server)
        print(f"| The visitor has left | {held:,.0f} MB | {held / first:.2f} |")


if __name__ == "__main__":
    main()
