"""The table of scores. It is HTML, so that on a phone each method's name can take a line of its own."""

from html import escape

import pandas as pd
import streamlit as st

from lwk_ui.views.compare.methods import OURS

_COLUMNS = {
    "kept": ("Features kept", "{:,.0f}", "How many features have a weight above zero."),
    "wrong": ("Wrong", "{:,.0f}", "Samples in the wrong cluster, once clusters are matched to the labels."),
    "cer": ("CER", "{:.3f}", "Classification error rate: the share of samples that are wrong. 0 is best."),
    "ari": ("ARI", "{:z.2f}", "Adjusted Rand index against the labels: 1 is a perfect match, 0 is chance."),
    "mcc": (
        "MCC",
        "{:z.2f}",
        "Matthews correlation between the kept features and the truly relevant ones: 1 is a perfect choice, "
        "and 0 is chance, or keeping everything.",
    ),
    "agreement": (
        "Agrees",
        "{:z.2f}",
        f"Agreement with {OURS}, as the adjusted Rand index: 1 is the same clusters, 0 is unrelated.",
    ),
    "seconds": ("Time", "{:.2f} s", "On this machine, with restarts and tuning. Other work slows it down."),
}


def draw_scores(summary: pd.DataFrame) -> None:
    columns = {name: column for name, column in _COLUMNS.items() if name in summary}
    head = "".join(f'<th scope="col" title="{about}">{title}</th>' for title, _, about in columns.values())
    rows = ""
    for method, scores in summary.iterrows():
        cells = (
            "" if pd.isna(scores[name]) else form.format(scores[name])
            for name, (_, form, _) in columns.items()
        )
        rows += f'<tr><th scope="row">{escape(str(method))}</th><td>{"</td><td>".join(cells)}</td></tr>'
    st.html(
        f'<table class="lwk-scores"><thead><tr><th scope="col">Method</th>{head}</tr></thead>'
        f"<tbody>{rows}</tbody></table>"
    )


def explain_scores(summary: pd.DataFrame) -> None:
    st.markdown(
        "\n".join(
            f"- **{title}.** {about}" for name, (title, _, about) in _COLUMNS.items() if name in summary
        )
    )
