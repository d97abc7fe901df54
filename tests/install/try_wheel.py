"""Checks an installed wheel: it does a job, from Python and by its command, with none of the system's libraries."""

import json
import pathlib
import re
import subprocess
import sys

import copic

here = pathlib.Path(__file__).resolve().parent
tables = here if (here / "flows.csv").exists() else here.parents[1] / "examples"
BUNDLED = re.compile(r"\S*/lib(?:fmt|hwy|pugixml|simdjson|gmp|zip|lemon|Clp|CoinUtils)\S*")

words = [pathlib.Path(sys.executable).with_name("copic"), "solve", tables / "flows.csv", tables / "distances.csv"]
command = subprocess.run(
    [*words, "--model", "qap", "--json"], capture_output=True, text=True, check=True, env={"LD_DEBUG": "libs"}
)
result = copic.solve(copic.read(tables / "flows.csv", model="qap", second=tables / "distances.csv"))
assert (result.status, result.objective) == ("optimal", json.loads(command.stdout)["objective"])

if sys.platform == "linux":
    by_command = BUNDLED.findall("\n".join(re.findall("calling init: (.*)", command.stderr)))
    by_module = BUNDLED.findall(pathlib.Path("/proc/self/maps").read_text())
    for libraries in (by_command, by_module):
        assert libraries and all("/copic.libs/" in path for path in libraries), libraries
print(f"copic {copic.__version__} stands alone")
