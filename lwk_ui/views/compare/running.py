"""Runs the methods in the background, one at a time, so that none slows another's clock."""

from functools import partial

from lwk_core.analysis.answer import Analysis
from lwk_ui.frame.background import background_job, show_failure, show_progress
from lwk_ui.views.compare.methods import LW_K_MEANS, OTHERS, OURS, Outcome

# A quick method is worth waiting for: it saves drawing the page once more.
_WAIT_SECONDS = 0.25


def run_methods(analysis: Analysis) -> tuple[dict[str, Outcome], dict[str, str]]:
    """The finished methods, and a word on each of the others. Draws the progress bar and any failure."""
    finished, states = {}, {}
    busy = False
    for method in (*OTHERS, LW_K_MEANS):
        key = method.key(analysis)
        if outcome := analysis.table.workspace.answers.get(key):
            finished[method.name] = outcome
        elif busy:
            states[method.name] = "waiting"
        else:
            name = f"compare {method.name}"
            label = f"Timing {OURS}" if method.name == OURS else f"Running {method.name}"
            job = background_job(name, key, partial(method.run, analysis), _WAIT_SECONDS)
            if not job.finished:
                busy, states[method.name] = True, "stopped" if job.stopped else "running"
                show_progress(job, label)
            elif job.value:
                finished[method.name] = job.value
                analysis.table.workspace.answers.put(key, job.value)
            else:
                states[method.name] = "failed"
                show_failure(name, job, label)
    return finished, states
