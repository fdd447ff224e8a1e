"""The set-up in docs/serving.md, word for word but for its ports and name, behind a real nginx."""

import os
import re
import shlex
import shutil
import sys

import pandas as pd
import pytest

from benchmarks.driver import ROOT, Visitor, free_port, listening
from lwk_core.datasets import make_planted

NGINX = shutil.which("nginx", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
# Chromium takes every name under .localhost for this computer, without asking DNS.
NAME = "lab.localhost"
AROUND = """daemon off; master_process off; pid nginx.pid; events {{}}
http {{
    access_log off;
    client_body_temp_path temp; proxy_temp_path temp; fastcgi_temp_path temp;
    uwsgi_temp_path temp; scgi_temp_path temp;
    server {{ listen 127.0.0.1:{port}; {location} }}
}}"""


@pytest.mark.skipif(NGINX is None, reason="nginx is not installed")
def test_upload_and_download_under_a_sub_path(browser, tmp_path):
    inner, outer = free_port(), free_port()
    origin = f"http://{NAME}:{outer}"
    manual = (ROOT / "docs" / "serving.md").read_text(encoding="utf-8")
    manual = manual.replace("8501", str(inner)).replace("https://lab.example.org", origin)
    flags = shlex.split(re.search(r"^lwk (.*--base-path.*)$", manual, re.MULTILINE)[1])
    location = re.search(r"```nginx\n(.*?)```", manual, re.DOTALL)[1]
    (tmp_path / "nginx.conf").write_text(AROUND.format(port=outer, location=location))
    table = pd.DataFrame(make_planted(60, 1000, 20, 2).X).add_prefix("gene")
    table.to_csv(tmp_path / "mine.csv", index=False)
    assert (tmp_path / "mine.csv").stat().st_size > 2**20, "past nginx's default limit"

    lwk = [sys.executable, "-u", "-c", "from lwk_ui.cli import main; main()", *flags]
    nginx = [NGINX, "-p", str(tmp_path), "-c", "nginx.conf", "-e", "stderr"]
    with (tmp_path / "printed").open("w") as printed, listening(lwk, inner, printed), listening(nginx, outer):
        visitor = Visitor(browser, f"{origin}/lwk")
        visitor.open("/data?data=Your+file&k=2")
        visitor.finish_jobs()
        visitor.upload(tmp_path / "mine.csv")
        visitor.see("60 samples × 1,000 features")
        visitor.go("Explore")
        visitor.finish_jobs()
        visitor.main.get_by_role("button", name="Download").first.click()
        visitor.see("More files").click()
        with visitor.page.expect_download() as download:
            visitor.see("Each sample's cluster").click()
        clusters = pd.read_csv(download.value.path())["cluster"]
        visitor.close()

    assert (len(clusters), set(clusters)) == (60, {1, 2})
    assert [url for url in visitor.outside_requests if not url.startswith(f"{origin}/")] == []
    assert visitor.script_errors == []
    assert (tmp_path / "printed").read_text().splitlines()[:2] == [
        f"LWK Explorer is at http://127.0.0.1:{inner}/lwk/ (Ctrl+C stops it)",
        f"Visitors use {origin}/lwk/",
    ]
