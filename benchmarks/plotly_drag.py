"""Whether Plotly.js could follow a drag of λ in place of the SVG charts: python -m benchmarks.plotly_drag

Both draw the same fits, one stop a frame, inside Explore's live component.
"""

import tempfile
from pathlib import Path

import pandas as pd
from plotly.offline import get_plotlyjs

from benchmarks.browser import SWEEP
from benchmarks.driver import APP, Visitor, chromium, serve
from lwk_core.datasets import make_planted

SHAPES = ((72, 3571, 2), (700, 765, 8), (2000, 20, 5))

# Hands the three charts to Plotly at its quickest: no axes to speak of, and the path's lines drawn once.
_WITH_PLOTLY = """(input) => {
    const root = input.getRootNode(), data = (root.view ?? root.host.view).data();
    const unpack = (Type, text) => new Type(Uint8Array.from(atob(text), (c) => c.charCodeAt(0)).buffer);
    const [map, bars, path] = [...root.querySelectorAll('figure > svg')].map((drawing) => {
        const { width, height } = drawing.getBoundingClientRect(), node = document.createElement('div');
        drawing.replaceWith(node);
        const frame = { width, height, margin: { l: 30, r: 5, t: 5, b: 25 }, showlegend: false };
        return (traces, more) => Plotly.react(node, traces, { ...frame, ...more }, { displayModeBar: false });
    });
    const lines = data.lines.map(({ weights }) => ({ x: data.lams, y: weights, mode: 'lines' }));
    input.oninput = () => {
        const stop = Math.min(input.value, data.frames.length - 1), frame = data.frames[stop];
        const labels = unpack(Int8Array, frame.labels), points = unpack(Uint16Array, frame.plane.points);
        map(data.clusters.map(({ colour, shape }, at) => {
            const rows = [...labels.keys()].filter((row) => labels[row] === at - 1);
            const [x, y] = [0, 1].map((axis) => rows.map((row) => points[2 * row + axis]));
            return { x, y, mode: 'markers', marker: { color: colour, symbol: shape } };
        }), { xaxis: { visible: false }, yaxis: { visible: false } });
        const y = frame.top.map((feature) => data.names[feature]);
        bars([{ type: 'bar', orientation: 'h', x: frame.weights, y }], { xaxis: { visible: false } });
        const at = data.lams[stop], marker = { type: 'line', x0: at, x1: at, yref: 'paper', y0: 0, y1: 1 };
        path(lines, { xaxis: { type: 'log' }, shapes: [marker] });
    };
}"""


def main() -> None:
    print("| Table | SVG, frames a second | Plotly.js |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder, serve(APP) as server, chromium() as browser:
        for n_samples, n_features, k in SHAPES:
            path = Path(folder, "planted.csv")
            X = make_planted(n_samples, n_features, 12, k).X
            pd.DataFrame(X.round(3)).add_prefix("x").to_csv(path, index=False)
            visitor = Visitor(browser, server.url)
            visitor.open(f"/?data=Your+file&k={k}")
            visitor.upload(path)
            visitor.see(f"The {n_samples:,} samples")
            visitor.finish_jobs()
            slider = visitor.main.get_by_label("Drag λ").last
            ours = slider.evaluate(SWEEP)
            visitor.page.add_script_tag(content=get_plotlyjs())
            slider.evaluate(_WITH_PLOTLY)
            slider.evaluate(SWEEP)  # to warm up
            print(
                f"| {n_samples:,} × {n_features:,} | {ours:.0f} | {slider.evaluate(SWEEP):.0f} |", flush=True
            )
            visitor.close()


if __name__ == "__main__":
    main()
