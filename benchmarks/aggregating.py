"""The memory of `lwk fit --per` on a million order lines: python -m benchmarks.aggregating [--rows N]"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.predicting import cost

_LINES_A_CUSTOMER = 20


def order_lines(n: int) -> pd.DataFrame:
    """Twenty columns, as a shop exports them: identifiers, dates, short and long text, and amounts."""
    rng = np.random.default_rng(0)
    customer, product = rng.integers(0, n // _LINES_A_CUSTOMER, n), rng.integers(0, 5000, n)
    ordered = pd.Timestamp("2021-01-01") + pd.to_timedelta(rng.integers(0, 1400, n), "D")

    def text(stem: str, numbers: np.ndarray) -> pd.Series:
        return stem + pd.Series(numbers).astype(str)

    sales = rng.lognormal(3 + customer % 3, 0.8).round(2)
    return pd.DataFrame(
        {
            "Row ID": np.arange(n) + 1,
            "Order ID": text("US-2024-", rng.integers(0, n // 2, n)),
            "Order Date": ordered.strftime("%d/%m/%Y"),
            "Ship Date": (ordered + pd.Timedelta(days=3)).strftime("%d/%m/%Y"),
            "Ship Mode": rng.choice(["Standard Class", "Second Class", "First Class", "Same Day"], n),
            "Customer ID": text("CU-", customer),
            "Segment": np.array(["Consumer", "Corporate", "Home Office"])[customer % 3],
            "Country": "United States",
            "City": text("City number ", rng.integers(0, 500, n)),
            "State": text("State ", rng.integers(0, 50, n)),
            "Postal Code": rng.integers(10_000, 99_999, n),
            "Region": rng.choice(["North", "South", "East", "West"], n),
            "Product ID": text("OFF-PA-1000", product),
            "Category": np.array(["Furniture", "Office Supplies", "Technology"])[product % 3],
            "Sub-Category": text("Shelf ", product % 17),
            "Product Name": text("A product with a name of the usual length ", product),
            "Sales": sales,
            "Quantity": rng.integers(1, 10, n),
            "Discount": rng.choice([0, 0.1, 0.2], n),
            "Profit": (sales * rng.normal(0.1, 0.2, n)).round(2),
        }
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--write", type=Path, help="only write the table, to this file")
    arguments = parser.parse_args()
    if arguments.write:
        order_lines(arguments.rows).to_csv(arguments.write, index=False)
        return
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "orders.csv")
        # In a process of its own, since a child's peak memory starts from its parent's.
        cost("-m", "benchmarks.aggregating", "--rows", arguments.rows, "--write", table)
        memory, seconds = cost(
            "-m", "lwk_ui.cli", "fit", table, "--per", "Customer ID", "--out", Path(folder, "out")
        )
        baseline = cost("-c", "import sys, pandas; pandas.read_csv(sys.argv[1])", table)
        print(f"{arguments.rows:,} lines from a CSV file of {table.stat().st_size / 1e6:,.0f} MB")
    print(f"Peak memory: {memory / 1e6:,.0f} MB")
    print(
        f"Over pandas.read_csv: memory {memory / baseline[0]:.1f}, processor time {seconds / baseline[1]:.1f}"
    )


if __name__ == "__main__":
    main()
