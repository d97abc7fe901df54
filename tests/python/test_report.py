"""The report in a real browser."""

import json
import re
import subprocess

import networkx as nx

import copic

HOSTILE = '"><img src=x onerror=alert(1)></title></svg>'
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
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--window-size=600,900"]
    browser = ["chromium", *flags, f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom", page.as_uri()]
    shown = subprocess.run(browser, capture_output=True, text=True, timeout=120, check=True).stdout
    seen = json.loads(re.findall(r"<pre>(\{.*?)</pre>", shown)[-1])
    assert seen == {"images": 0, "overflow": False, "drawn": [True, True], "named": True}
