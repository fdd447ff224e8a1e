"""`lwk fit`: the dashboard's result, without the dashboard."""

import sys
import tempfile
from argparse import Namespace
from contextlib import nullcontext
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from lwk_core.errors import InputError
from lwk_core.jobs.dask_scheduler import use_cluster
from lwk_core.preparation import Preparation
from lwk_ui import finding
from lwk_ui.cli.terminal import say, stage
from lwk_ui.data.table import Reading, Recipe, Source, Table, build_table
from lwk_ui.export.report import report
from lwk_ui.export.tables import clusters_table, features_table, to_csv
from lwk_ui.result import Result, build_result
from lwk_ui.settings import URL_NAMES, Settings, parse_setting
from lwk_ui.text import listed
from lwk_ui.totals import totals_warning
from lwk_ui.trust.answers import suggestion_of
from lwk_ui.trust.verdict import Verdict, verdict_of

_FILES = ("clusters.csv", "features.csv", "report.html")


def fit(arguments: Namespace) -> None:
    settings = _settings(arguments)
    folder = arguments.out or Path(f"{Path(arguments.file.name.removesuffix('.gz')).stem}-results")
    _check_folder(folder, arguments)
    with stage("Reading"):
        table = build_table(_recipe(arguments))
    _advise(table)
    with nullcontext() if arguments.scheduler is None else use_cluster(arguments.scheduler):
        result, verdict = _analyse(table, settings, arguments)
    with stage("Writing"):
        page = report(result, verdict).encode()
        _write(folder, [to_csv(clusters_table(result)), to_csv(features_table(result)), page])

    say(f"{table.title}: {table.size}")
    for note in table.notes:
        say(f"- {note}")
    if arguments.k is None:
        say(f"- k = {result.settings.k} was suggested from the data. -k sets another.")
    print()
    say(f"{finding.headline(result, verdict.believed)}.")
    say(f"{finding.details(result, verdict.believed)} {finding.agreement(result) or ''}")
    say(verdict.sentence)
    if caution := totals_warning(result):
        say(f"{caution} Try --equal-totals.")
    print()
    say(f"Wrote {listed(_FILES)} in {folder}")


def _analyse(table: Table, settings: Settings, arguments: Namespace) -> tuple[Result, Verdict]:
    if arguments.k is None:
        with stage("Choosing the number of clusters") as progress:
            settings = replace(settings, k=suggestion_of(table, settings.seed, progress).best)
    with stage("Clustering"):
        result = build_result(table, settings)
    if arguments.no_verdict:
        return result, Verdict("Not tested: the test against chance was skipped.", None)
    with stage("Testing against chance") as progress:
        return result, verdict_of(result, progress)


def _settings(arguments: Namespace) -> Settings:
    given = {name: text for name in URL_NAMES if (text := getattr(arguments, name)) is not None}
    try:
        values: dict[str, Any] = {name: parse_setting(name, text) for name, text in given.items()}
    except ValueError as wanted:
        raise InputError(f"{wanted}.") from wanted
    return Settings(**values)


def _recipe(arguments: Namespace) -> Recipe:
    reading = {each.name: getattr(arguments, each.name) for each in fields(Reading) if each.name in arguments}
    preparation = Preparation(
        label=arguments.label,
        as_features=arguments.include,
        as_annotations=arguments.exclude,
        max_missing=arguments.max_missing,
        missing=arguments.missing,
        equal_totals=arguments.equal_totals,
        log=arguments.log,
        standardize=not arguments.no_standardize,
    )
    labels = Source.from_path(arguments.labels) if arguments.labels else None
    return Recipe(Source.from_path(arguments.file), Reading(**reading), preparation, labels)


def _advise(table: Table) -> None:
    """Said before the long work, while stopping costs nothing."""
    if table.flip_suggested:
        advice = f"Read as {table.size}, but samples may be the columns. If so, add --samples columns."
    elif table.prepared.log_suggested and not table.recipe.preparation.log:
        advice = "The values look like counts or amounts, of which a few large ones may decide. Try --log."
    else:
        return
    print(f"lwk: note: {advice}", file=sys.stderr)


def _check_folder(folder: Path, arguments: Namespace) -> None:
    nearest = next(path for path in (folder.absolute(), *folder.absolute().parents) if path.exists())
    if not nearest.is_dir():
        raise InputError(f"{nearest} is a file. --out takes a folder.")
    earlier = [folder / name for name in _FILES if (folder / name).exists()]
    inputs = [path for path in (arguments.file, arguments.labels) if path and path.exists()]
    for path in earlier:
        if path.is_dir() or any(path.samefile(each) for each in inputs):
            raise InputError(f"{path} is an input or a folder, and is never replaced. Choose another --out.")
    if earlier and not arguments.overwrite:
        names = listed(path.name for path in earlier)
        raise InputError(f"{folder} already holds {names}. Choose another --out, or add --overwrite.")


def _write(folder: Path, contents: list[bytes]) -> None:
    """All three are written before any is put in place, so that a full disk spoils no earlier result."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder) as drafts:
            for name, content in zip(_FILES, contents, strict=True):
                Path(drafts, name).write_bytes(content)
            for name in _FILES:
                Path(drafts, name).replace(folder / name)
    except OSError as error:
        raise InputError(f"Cannot write in {folder}: {error.strerror}. Choose another --out.") from error
