"""How quickly Explore answers each slider in Chromium: python -m benchmarks.browser"""

import argparse
import tempfile
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.driver import APP, Visitor, chromium, serve
from benchmarks.shared_data import data_folder
from lwk_core.datasets import make_planted

BARE_PAGE = Path(__file__).with_name("bare_page.py")
SLIDERS = ("λ", "α", "β")

# Moves the slider one stop in each frame, there and back, and gives the frames drawn a second.
SWEEP = """async (input) => {
    const frame = () => new Promise(requestAnimationFrame);
    const stops = [...Array(Number(input.max) + 1).keys()];
    const [home, sweep] = [input.value, [...stops, ...stops.toReversed()]];
    const moves = Array.from({ length: Math.ceil(100 / sweep.length) }, () => sweep).flat();
    const began = await frame();
    let ended;
    for (const stop of [...moves, home]) {
        input.value = stop;
        input.dispatchEvent(new Event('input'));
        ended = await frame();
    }
    return (1000 * (moves.length + 1)) / (ended - began);
}"""


def release_seconds(visitor: Visitor, symbol: str, repeats: int) -> float:
    """The median over drags to ever new places, right and left by turns, after one to warm up."""
    seconds, slider = [], visitor.slider(symbol)
    last = int(slider.get_attribute("max") or 0)
    home, step = int(slider.input_value()), max(1, last // 16)
    others = sorted(range(home % step, last + 1, step), key=lambda stop: abs(stop - home))[1:]
    for stop in others[: repeats + 1]:
        visitor.drag(slider, (stop - int(slider.input_value())) / last)
        visitor.release_timed()
        seconds.append(visitor.seconds_to_redraw())
        visitor.finish_jobs()
    return median(seconds[1:])


def frame_rates(visitor: Visitor) -> str:
    sent = visitor.messages_sent
    rates = [f"{visitor.slider(symbol).evaluate(SWEEP):.0f}" for symbol in SLIDERS]
    return " | ".join([*rates, str(visitor.messages_sent - sent)])


def open_leukemia(visitor: Visitor, folder: Path) -> None:
    visitor.open("/?data=Your+file&k=2")
    visitor.upload(folder / "microarray" / "leukemia_x.txt")
    visitor.see("Yes, samples are columns").click()
    visitor.see("of 3,571 features")
    visitor.finish_jobs()


def open_planted(visitor: Visitor) -> None:
    with tempfile.TemporaryDirectory() as folder:
        np.save(file := Path(folder) / "planted.npy", make_planted(2000, 20, 6, 5).X)
        visitor.open("/?data=Your+file&k=5")
        visitor.upload(file)
        visitor.see("2,000 samples × 20 features")
    visitor.finish_jobs()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=7, choices=range(1, 8))
    repeats = parser.parse_args().repeats
    folder = data_folder("LWK_PAPER_DATA")

    with chromium() as browser:
        with serve(APP) as server:
            app: dict[str, float] = {}
            rates: dict[str, str] = {}
            for symbol in SLIDERS:
                visitor = Visitor(browser, server.url)
                open_leukemia(visitor, folder)
                n_charts = visitor.main.locator("figure").count()
                if not rates:
                    rates["Leukemia"] = frame_rates(visitor)
                app[symbol] = release_seconds(visitor, symbol, repeats)
                visitor.close()
            visitor = Visitor(browser, server.url)
            open_planted(visitor)
            rates["2,000 × 20"] = frame_rates(visitor)
            visitor.close()
        # The same setting as the app's, so that the baseline gets the same head start.
        with serve(BARE_PAGE, "--runner.postScriptGC=false") as server:
            visitor = Visitor(browser, server.url)
            visitor.open(f"/?charts={n_charts}")
            bare = release_seconds(visitor, "λ", repeats)
            visitor.close()

    print("Frames a second during a drag.\n")
    print(f"| Table | {' | '.join(SLIDERS)} | Messages to the server |\n|---|---|---|---|---|")
    for table, row in rates.items():
        print(f"| {table} | {row} |")
    print(f"\nFrom release to the page's last change on Leukemia, median of {repeats}.")
    print(f"A bare page of {n_charts} Plotly charts takes {1000 * bare:.0f} ms.\n")
    print("| Slider | Time | Ratio |\n|---|---|---|")
    for symbol, seconds in app.items():
        print(f"| {symbol} | {1000 * seconds:.0f} ms | {seconds / bare:.2f} |")


if __name__ == "__main__":
    main()
