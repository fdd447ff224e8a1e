"""The objective for two made-up features, with sliders of its own."""

import numpy as np

from lwk_ui.live.component import mount
from lwk_ui.live.panel import PALETTE
from lwk_ui.live.stops import LABELS

# The two dispersions, λ, α and β.
EXAMPLES = {
    "Set freely": {"v1": 1, "v2": 1.5, "lam": 1, "alpha": 1, "beta": 2},
    "The paper's figure": {"v1": 1, "v2": 3, "lam": 1, "alpha": 0.66, "beta": 2},
}

_DISPERSION_HELP = (
    "How much the feature varies within the clusters. Less means that it separates them better."
)
_CONTROLS = {
    "v1": ("Dispersion 1", _DISPERSION_HELP, np.arange(0.2, 5.01, 0.05)),
    "v2": ("Dispersion 2", _DISPERSION_HELP, np.arange(0.2, 5.01, 0.05)),
    "lam": (LABELS["lam"], "The price of using a feature at all.", np.arange(0, 6.01, 0.05)),
    "alpha": (LABELS["alpha"], "The reward for giving features weight.", np.arange(0.1, 2.01, 0.02)),
    "beta": (LABELS["beta"], "Higher values make the weights more alike.", np.arange(1.5, 8.01, 0.1)),
}


def draw_example(name: str) -> None:
    controls = [
        {"name": part, "label": label, "help": hint, "stops": values.round(2).tolist()}
        for part, (label, hint, values) in _CONTROLS.items()
    ]
    mount(
        "example",
        "example",
        {"preset": name, "values": EXAMPLES[name], "controls": controls, "palette": PALETTE},
    )
