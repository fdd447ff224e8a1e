"""A new upload's k follows the data's suggestion, until the user sets something."""

from dataclasses import replace

from lwk_core.arrays import Progress
from lwk_core.trust.count import KSuggestion
from lwk_ui import state
from lwk_ui.background import background_job
from lwk_ui.data.table import Table
from lwk_ui.jobs import Job
from lwk_ui.result import build_result
from lwk_ui.trust.answers import suggestion_of

# Long enough for a small table to open on its suggested k, with no glimpse of another.
_WAIT_SECONDS = 0.5


def follow_suggested_k(table: Table) -> Job[KSuggestion] | None:
    """The search for k, if k is still open. Once it has an answer, that is the setting."""
    choices = state.session().current
    choices.awaits_k = False
    if not choices.k_is_open or table.flip_suggested:
        return None
    settings = choices.settings

    def search(progress: Progress) -> KSuggestion:
        # The page is making this same fit. Waiting for it leaves the cores to the first picture.
        build_result(table, settings)
        return suggestion_of(table, settings.seed, progress)

    job = background_job("suggested k", (table.matrix_key, settings.seed), search, _WAIT_SECONDS)
    choices.awaits_k = not job.finished
    if not choices.awaits_k and job.value:
        choices.settings = replace(settings, k=job.value.best)
    return job
