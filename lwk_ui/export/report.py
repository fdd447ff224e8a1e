"""report.html: one file that needs no network."""

import json
from datetime import date
from pathlib import Path

import plotly.graph_objects as go
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from lwk_ui import finding
from lwk_ui.charts.clusters import heatmap_figure, scatter_figure, weights_figure
from lwk_ui.data.demos import DEMOS
from lwk_ui.export import record
from lwk_ui.export.tables import features_table
from lwk_ui.result import Result
from lwk_ui.text import number
from lwk_ui.totals import totals_warning
from lwk_ui.trust.verdict import Verdict

_MOST_FEATURES = 50
_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("templates")), autoescape=True, undefined=StrictUndefined
)
_TEMPLATES.filters["number"] = number


def report(result: Result, verdict: Verdict) -> str:
    table = result.table
    return _TEMPLATES.get_template("report.html").render(
        table=table,
        credit=DEMOS[table.title].credit if table.is_demo else "",
        today=date.today().isoformat(),
        headline=finding.headline(result, verdict.believed),
        details=finding.details(result, verdict.believed),
        agreement=finding.agreement(result),
        verdict=verdict,
        caution=totals_warning(result),
        charts=[(title, about, json.loads(figure.to_json())) for title, about, figure in _charts(result)],
        features=features_table(result).head(min(result.n_kept, _MOST_FEATURES)),
        n_kept=result.n_kept,
        sizes=result.sizes,
        score=result.score,
        settings=record.settings_record(result),
        versions=record.versions(),
        methods=record.methods_paragraph(result),
        citation=record.CITATION,
        plotly=get_plotlyjs() if result.n_kept else "",
    )


def _charts(result: Result) -> list[tuple[str, str, go.Figure]]:
    if not result.n_kept:
        return []
    return [
        (
            "The clusters",
            "Each point is a sample. Near points are alike on the kept features.",
            scatter_figure(result),
        ),
        ("The features that make them", "A longer bar counts for more.", weights_figure(result)),
        ("Sample by sample", "Red is above a feature's mean, and blue below.", heatmap_figure(result)),
    ]
