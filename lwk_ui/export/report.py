"""report.html: one file that needs no network."""

import json
import math
from datetime import date
from pathlib import Path

import plotly.graph_objects as go
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from lwk_core.analysis import finding
from lwk_core.analysis.answer import Analysis
from lwk_core.analysis.means import commonest_levels, file_means
from lwk_core.analysis.trail import steps_of
from lwk_core.wording import number
from lwk_ui.charts.clusters import heatmap_figure, scatter_figure, weights_figure
from lwk_ui.data.demos import DEMOS
from lwk_ui.export import record

_MOST_FEATURES = 50
_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("templates")), autoescape=True, undefined=StrictUndefined
)
_TEMPLATES.filters["number"] = number


def report(analysis: Analysis, why_untested: str = "the test against chance was skipped.") -> str:
    """It carries the verdict if that has been worked out."""
    table, verdict = analysis.table, analysis.known_verdict
    return _TEMPLATES.get_template("report.html").render(
        table=table,
        credit=DEMOS[table.title].credit if table.is_demo else "",
        today=date.today().isoformat(),
        headline=finding.headline(analysis, verdict),
        details=finding.details(analysis, verdict),
        agreement=finding.agreement(analysis),
        verdict=verdict.sentence if verdict else f"Not tested: {why_untested}",
        plain_pass=verdict and verdict.kind == "clusters" and not analysis.cautions,
        cautions=analysis.cautions,
        steps=steps_of(analysis),
        titles=analysis.titles,
        charts=[(title, about, json.loads(figure.to_json())) for title, about, figure in _charts(analysis)],
        features=_features(analysis),
        n_kept=analysis.n_kept,
        sizes=analysis.sizes,
        score=analysis.score,
        settings=record.settings_record(analysis),
        versions=record.versions(),
        methods=record.methods_paragraph(analysis),
        citation=record.CITATION,
        plotly=get_plotlyjs() if analysis.n_kept else "",
    )


def _features(analysis: Analysis) -> list[tuple[str, float, float, list[str]]]:
    """The leading features, each with its mean or its commonest value in every cluster."""
    top, fit, rows = analysis.top_features(_MOST_FEATURES), analysis.fit, []
    for feature, name, means in zip(
        top, analysis.feature_labels(top), file_means(analysis, top).T, strict=True
    ):
        if analysis.table.prepared.categorical[feature]:
            cells = commonest_levels(analysis, feature).reindex(range(analysis.k)).fillna("").tolist()
        else:
            cells = ["" if math.isnan(mean) else number(mean) for mean in means]
        rows.append((name, fit.weights[feature], fit.explained[feature], cells))
    return rows


def _charts(analysis: Analysis) -> list[tuple[str, str, go.Figure]]:
    if not analysis.n_kept:
        return []
    return [
        (
            "The clusters",
            "Each point is a sample. Near points are alike on the kept features.",
            scatter_figure(analysis),
        ),
        ("The features that make them", "A longer bar counts for more.", weights_figure(analysis)),
        ("Sample by sample", "Red is above a feature's mean, and blue below.", heatmap_figure(analysis)),
    ]
