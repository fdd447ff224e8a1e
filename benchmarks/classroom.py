"""Ten visitors at once, each with a table of their own: python -m benchmarks.classroom

The browsers share the server's machine, so the times include their work.
"""

import argparse
import re
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import pandas as pd

from benchmarks.driver import APP, Visitor, chromium, serve
from lwk_core import LWKMeans, read_table
from lwk_core.datasets import make_planted


@dataclass(frozen=True)
class Student:
    visitor: Visitor
    file: Path
    k: int


def write_table(number: int, folder: Path) -> tuple[Path, int]:
    """A table whose size, clusters and feature names are this student's alone."""
    k = 2 + number % 3
    planted = make_planted(
        n_samples=90 + 10 * number, n_features=200 + 100 * number, n_clusters=k, random_state=number
    )
    table = pd.DataFrame(planted.X).add_prefix(f"student{number}_")
    file = folder / f"student{number}.csv"
    table.to_csv(file, index=False)
    return file, k


def faults_of(student: Student) -> list[str]:
    """What differs from a fit of the student's own file, made outside the app at the λ in their link."""
    visitor, name = student.visitor, student.file.stem
    lam = float(visitor.link["lam"])
    features = read_table(student.file, samples="rows").features
    model = LWKMeans(student.k, lam=lam).fit(features)
    expected = f"{model.get_support().sum():,} kept, {(~model.get_support()).sum():,} exactly zero"
    shown = visitor.main.inner_text()
    shown += " ".join(visitor.main.locator("figure").all_text_contents())
    faults = [*visitor.script_errors, *visitor.outside_requests]
    faults += visitor.page.get_by_test_id("stException").all_inner_texts()
    faults += [f"sees data of {other}" for other in set(re.findall(r"student\d+(?=_)", shown)) - {name}]
    faults += [f"does not see “{text}”" for text in (expected, f"{name}_") if text not in shown]
    return [f"{name}: {fault}" for fault in faults]


def release_together(students: list[Student], by: float) -> list[float]:
    for student in students:
        student.visitor.drag(student.visitor.slider("λ"), by)
    for student in students:
        student.visitor.release_timed()
    return [student.visitor.seconds_to_redraw() for student in students]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=10)
    count = parser.parse_args().visitors

    with tempfile.TemporaryDirectory() as folder, serve(APP) as server, chromium() as browser:
        students = [
            Student(Visitor(browser, server.url), *write_table(n, Path(folder))) for n in range(count)
        ]
        memory: dict[str, float] = {}
        for student in students:
            student.visitor.open(f"/?data=Your+file&k={student.k}")
            student.visitor.finish_jobs(600)
            memory.setdefault("one visitor on the demo", server.megabytes)

        began, spent = time.perf_counter(), server.processor_seconds
        for student in students:
            student.visitor.upload(student.file)
        for student in students:
            student.visitor.see(f"{student.file.stem}_")
        pictured = time.perf_counter() - began
        memory["first pictures"] = server.megabytes
        for student in students:
            student.visitor.finish_jobs(600)
        finished, spent = time.perf_counter() - began, server.processor_seconds - spent

        alone = [seconds for by in (0.08, -0.04, 0.1) for seconds in release_together(students[:1], by)]
        together = [seconds for by in (0.12, -0.06, 0.08) for seconds in release_together(students, by)]
        memory["the end"] = server.megabytes
        faults = [fault for student in students for fault in faults_of(student)]

    print(f"{count} uploads at once: first pictures in {pictured:.1f} s, all the rest in {finished:.1f} s")
    print(f"The server's share of that: {spent:.1f} processor seconds")
    print(f"Release to redraw, one visitor moving: median {median(alone):.2f} s")
    print(
        f"Release to redraw, all moving: median {median(together):.2f} s "
        f"({median(together) / median(alone):.1f} times that), slowest {max(together):.2f} s"
    )
    print("Server memory: " + ", ".join(f"{size:.0f} MB at {stage}" for stage, size in memory.items()))
    print(f"Errors and mixed-up results: {len(faults)}", *faults, sep="\n")
    if faults:
        raise SystemExit(1)


if __name__ == "__main__":
    main()
