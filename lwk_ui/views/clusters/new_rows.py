"""New samples, placed in these clusters or in those of a model that was saved without its data."""

from collections.abc import Callable, Hashable
from functools import partial

import pandas as pd
import streamlit as st

from lwk_core.analysis.analysis import Analysis
from lwk_core.analysis.describe.membership import FIRMNESS_IN_WORDS
from lwk_core.analysis.predicting.model import Model, Placement
from lwk_core.analysis.predicting.training import model_key, model_of
from lwk_core.analysis.spec import Source
from lwk_core.errors import InputError
from lwk_core.wording import counted, listing, shorten
from lwk_ui.export.placed import placed_csv, placed_sentence, placed_table
from lwk_ui.frame.data_picker import upload_box
from lwk_ui.frame.downloads import stem_of
from lwk_ui.frame.session import NewRows, SharedModel, current_document, session_state
from lwk_ui.frame.tasks import StoppedError, wait_for
from lwk_ui.widgets.escapes import markdown_literal

_MOST_ROWS = 5_000

Place = Callable[[Source, Source | None], Placement]


def draw(analysis: Analysis) -> None:
    _draw(current_document().new_rows, model_of(analysis), analysis.place, model_key(analysis))


def draw_shared_model(shared: SharedModel) -> None:
    """In place of any page, since none has samples to show."""
    model = shared.model
    with st.container(horizontal=True, vertical_alignment="center"):
        st.header(
            markdown_literal(f"{shorten(shared.title, 50)}: {counted(model.k, 'cluster')}"), anchor=False
        )
        st.button(
            "Close", on_click=setattr, args=(session_state(), "model", None), help="Go back to the dashboard."
        )
    st.write("This model was saved without its samples, so there are none to explore. It can place new ones.")
    _draw(shared.new_rows, model, model.place, None)
    if shared.new_rows.source is None:
        clusters, weights = st.columns(2, gap="medium")
        sizes = pd.DataFrame({"Name": model.names, "Samples": model.sizes}).rename_axis("Cluster")
        clusters.dataframe(sizes)
        kept = model.weights[model.weights > 0].sort_values(ascending=False)
        table = pd.DataFrame({"Feature": kept.index.map(str), "Weight": 100 * kept.to_numpy() / kept.max()})
        bar = st.column_config.ProgressColumn(format="%.0f%%", min_value=0, max_value=100)
        weights.dataframe(table, hide_index=True, column_config={"Weight": bar})


def _draw(new: NewRows, model: Model, place: Place, key: Hashable) -> None:
    def receive(part: str, source: Source) -> None:
        new.sheet = None
        setattr(new, part, source)
        session_state().attempts += 1

    finding, boxes = st.container(), st.container(horizontal=True)
    placement = None
    with finding:
        if new.source:
            placement = _placed(new, new.source, place, key)
        if placement:
            _show(placement, new.source.title if new.source else "")
        else:
            needs = model.needs
            st.markdown(
                "Place other samples in these clusters, which stay as they are. Their table needs "
                f"{counted(len(needs), 'column')}, in any order: {markdown_literal(listing(needs))}."
            )
    with boxes:
        hint = "It is prepared as the first table was. Nothing is learnt from it."
        upload_box("Other rows" if placement else "New rows", "new_rows", hint, partial(receive, "source"))
        if new.source and not placement and model.schema.words:
            hint = "If a missing column, such as a batch, is in a second table."
            upload_box("Their sample sheet (optional)", "new_sheet", hint, partial(receive, "sheet"))


def _placed(new: NewRows, source: Source, place: Place, key: Hashable) -> Placement | None:
    if new.key != (key := (key, source.digest, new.sheet and new.sheet.digest)):
        try:
            new.outcome = wait_for(key, partial(place, source, new.sheet), "Placing the rows")
        except StoppedError:
            new.outcome = "You stopped it."
        except InputError as error:
            new.outcome = str(error).removeprefix(f"{source.title}: ")
        except MemoryError:
            new.outcome = "There is not enough free memory. Try a part of it."
        new.key = key
    if isinstance(new.outcome, Placement):
        return new.outcome
    what, why = markdown_literal(source.title), markdown_literal(new.outcome)
    st.error(f"**The rows of {what} were not placed.** {why}", icon=":material/error:")
    return None


def _show(placement: Placement, title: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{markdown_literal(title)}:** {placed_sentence(placement)}", width="stretch")
        st.download_button(
            "Their clusters :gray[.csv]",
            partial(placed_csv, placement),
            f"{stem_of(title)}-placed.csv",
            "text/csv",
            icon=":material/download:",
            on_click="ignore",
            help="Each new sample's cluster, its firmness, and whether it is unusual.",
        )
    for note in placement.notes:
        st.markdown(f":orange[:material/warning:] {markdown_literal(note)}")
    shares, rows = st.columns(2, gap="medium")
    with shares:
        _show_shares(placement.shares)
    with rows:
        _show_rows(placement)
    with st.expander("How it was read", type="compact"):
        st.text("\n".join(placement.dataset.notes) or "As a plain table.")


def _show_shares(shares: pd.DataFrame) -> None:
    largest = float(shares[["before", "now"]].to_numpy().max())
    bar = partial(
        st.column_config.ProgressColumn, format="%.0f%%", min_value=0, max_value=100 * largest, width=105
    )
    table = pd.DataFrame({"Cluster": [f"{number}: {name}" for number, name in shares["name"].items()]})
    table["Before"], table["Now"] = (100 * shares[when].to_numpy() for when in ("before", "now"))
    table["Change"] = table["Now"] - table["Before"]
    config = {
        "Cluster": st.column_config.TextColumn(width=170),
        "Before": bar(help="Its share of the samples that were clustered.", color="gray"),
        "Now": bar(help="Its share of the new samples."),
        "Change": st.column_config.NumberColumn(help="In percentage points.", format="%+.1f", width=65),
    }
    st.caption("How the shares have moved")
    st.dataframe(table, hide_index=True, row_height=30, column_config=config)


def _show_rows(placement: Placement) -> None:
    table = placed_table(placement)
    shown = table.sort_values("unusual", ascending=False, kind="stable")[:_MOST_ROWS]
    first = f"{_MOST_ROWS:,} of the" if len(table) > _MOST_ROWS else "The"
    st.caption(f"{first} new samples, any unusual ones first")
    config = {
        "sample": "Sample",
        "cluster": "Cluster",
        "cluster_name": None,
        "firmness": st.column_config.ProgressColumn(
            "Firmness", help=FIRMNESS_IN_WORDS, format="%.2f", min_value=0, max_value=1
        ),
        "unusual": st.column_config.CheckboxColumn(
            "Unusual", help="Much further from every centre than its members are, or in a new category."
        ),
    }
    st.dataframe(
        shown, hide_index=True, row_height=30, height="auto" if len(shown) < 8 else 250, column_config=config
    )
