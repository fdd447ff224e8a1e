"""Takes the pictures in assets/screenshots again: python -m benchmarks.screenshots"""

import argparse
import io

from PIL import Image

from benchmarks.driver import APP, ROOT, Visitor, chromium, serve

FOLDER = ROOT / "assets" / "screenshots"
LINKS = {
    "explore": "/",
    "clusters": "/clusters?data=Shop+customers",
    "data": "/data?data=Wine",
    "path": "/path?data=Toy",
    "objective": "/objective?data=Toy",
    "trust": "/trust?data=Golub+leukemia",
    "compare": "/compare?data=Planted+clusters",
    "learn": "/learn",
}
# Plotly draws, and bars slide into place, after Streamlit reports that it is done.
_DRAWING_MS = 2000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="*", default=list(LINKS), help=", ".join(LINKS))
    pages = parser.parse_args().pages
    FOLDER.mkdir(exist_ok=True)
    with serve(APP) as server, chromium() as browser:
        visitor = Visitor(browser, server.url, viewport={"width": 1280, "height": 720})
        for name in pages:
            visitor.open(LINKS[name])
            visitor.finish_jobs(600)
            visitor.page.wait_for_timeout(_DRAWING_MS)
            picture = Image.open(io.BytesIO(visitor.page.screenshot())).convert("RGB")
            # A palette makes the file a third of the size.
            picture = picture.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=1)
            picture.save(FOLDER / f"{name}.png", optimize=True)
            print(FOLDER / f"{name}.png")


if __name__ == "__main__":
    main()
