"""How quickly Explore answers a slider in Chromium, on Leukemia: python -m benchmarks.browser"""

import argparse
from pathlib import Path
from statistics import median

from benchmarks.driver import APP, Visitor, chromium, serve
from benchmarks.shared_data import data_folder

BARE_PAGE = Path(__file__).with_name("bare_page.py")
TARGET = 1.5

# Moves the slider one stop in each frame, there and back, and gives the frames drawn a second.
SWEEP = """async (input) => {
    const frame = () => new Promise(requestAnimationFrame);
    const stops = [...Array(Number(input.max) + 1).keys()];
    const began = await frame();
    let ended;
    for (const stop of [...stops, ...stops.toReversed()]) {
        input.value = stop;
        input.dispatchEvent(new Event('input'));
        ended = await frame();
    }
    return (2000 * stops.length) / (ended - began);
}"""


def release_seconds(visitor: Visitor, name: str, repeats: int) -> float:
    """The median over drags to ever new places, left and right by turns, after one to warm up."""
    seconds = []
    for turn in range(repeats + 1):
        visitor.drag(visitor.slider(name), (-1) ** turn * (12 + 12 * turn))
        visitor.release_timed()
        seconds.append(visitor.seconds_to_redraw())
        visitor.finish_jobs()
    return median(seconds[1:])


def open_leukemia(visitor: Visitor, folder: Path) -> None:
    visitor.open("/?data=Your+file&k=2")
    visitor.upload(folder / "microarray" / "leukemia_x.txt")
    visitor.see("Yes, samples are columns").click()
    visitor.see("of 3,571 features")
    visitor.finish_jobs()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=7, choices=range(1, 8))
    repeats = parser.parse_args().repeats
    folder = data_folder("LWK_PAPER_DATA")

    with chromium() as browser:
        with serve(APP) as server:
            app = {}
            for name in ("lam", "alpha", "beta"):
                visitor = Visitor(browser, server.url)
                open_leukemia(visitor, folder)
                n_charts = visitor.main.locator("figure").count()
                if name == "lam":
                    sent = visitor.messages_sent
                    rate = visitor.main.get_by_label("Drag λ").last.evaluate(SWEEP)
                    sent = visitor.messages_sent - sent
                app[name] = release_seconds(visitor, name, repeats)
                visitor.close()
        # The same setting as the app's, so that the baseline gets the same head start.
        with serve(BARE_PAGE, "--runner.postScriptGC=false") as server:
            visitor = Visitor(browser, server.url)
            visitor.open(f"/?charts={n_charts}")
            bare = release_seconds(visitor, "lam", repeats)
            visitor.close()

    print(f"From release to redrawn charts, median of {repeats}. Target: {TARGET} times the bare page's.")
    print(f"A bare page of {n_charts} Plotly charts takes {1000 * bare:.0f} ms.\n")
    print("| Slider | Time | Ratio |\n|---|---|---|")
    for name, seconds in app.items():
        print(f"| {name} | {1000 * seconds:.0f} ms | {seconds / bare:.2f} |")
    print(
        f"\nDuring a drag: {rate:.0f} frames a second (aim: 30), {sent} messages to the server (target: 0)."
    )


if __name__ == "__main__":
    main()
