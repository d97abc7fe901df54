"""The report in a real browser."""

import json
import re
import subprocess
import zlib

import networkx as nx

import copic

HOSTILE = '"><img src=x onerror=alert(1)></title></svg>'
FLAGS = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--window-size=600,900"]
PROBE = """<script>document.write("<pre>" + JSON.stringify({
  images: document.images.length,
  overflow: document.documentElement.scrollWidth > innerWidth,
  drawn: [...document.querySelectorAll("svg")].map(svg => svg.getBBox().width > 100),
  named: document.body.innerText.includes(%s)}) + "</pre>")</script>"""


def test_the_page_draws_itself_and_keeps_names_as_text(tmp_path):
    graph = nx.relabel_nodes(nx.petersen_graph(), {0: HOSTILE})
    page = tmp_path / "page.html"
    copic.routes(graph, HOSTILE, 7).write(page)
    # The page forbids scripts, so that is lifted for the probe; markup in a name would then run too.
    content = re.sub("<meta http-equiv[^>]*>", "", page.read_text())
    page.write_text(content.replace("</body>", PROBE % json.dumps(HOSTILE) + "</body>"))
    browser = ["chromium", *FLAGS, f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom", page.as_uri()]
    shown = subprocess.run(browser, capture_output=True, text=True, timeout=120, check=True).stdout
    seen = json.loads(re.findall(r"<pre>(\{.*?)</pre>", shown)[-1])
    assert seen == {"images": 0, "overflow": False, "drawn": [True, True], "named": True}


def test_a_printed_page_holds_the_whole_answer(tmp_path):
    names = [f"name{k}x" for k in range(1500)]
    page, printed = tmp_path / "page.html", tmp_path / "page.pdf"
    result = copic.qubo({(name, name): -1 - k for k, name in enumerate(names)}, solutions=2, work_limit=200_000)
    result.write(page)
    browser = [
        "chromium",
        *FLAGS,
        f"--user-data-dir={tmp_path / 'profile'}",
        f"--print-to-pdf={printed}",
        page.as_uri(),
    ]
    subprocess.run(browser, capture_output=True, timeout=120, check=True)
    assert letters_in(printed.read_bytes()) > sum(len(name) + 1 for own in result.solutions for name in own.x_labels)


def letters_in(pdf):
    """Chromium writes a glyph as four hexadecimal digits."""
    streams = re.findall(rb"FlateDecode[^>]*>> ?stream\n(.*?)\nendstream", pdf, re.DOTALL)
    runs = (run for stream in streams for run in re.findall(rb"<([0-9A-F]+)> Tj", zlib.decompress(stream)))
    return sum(len(run) // 4 for run in runs)
