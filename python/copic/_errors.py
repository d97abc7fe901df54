"""The core's errors about data name places in its own arrays. Users know their labels."""

import re

from copic._data import Spec
from copic._labels import Labels


def in_labels(message: str, arguments: Spec, labels: tuple[Labels | None, Labels | None]) -> str:
    """The message, with the user's name for the argument that it starts with, and labels for the indices."""
    found = re.match(r"((?:constraints\[\d+\])?[\w.]+)((?:\[\d+\])+)(:.*)", message, re.DOTALL)
    if not found:
        return message
    field, cause = found[1], found[3]
    places = [int(number) for number in re.findall(r"\d+", found[2])]
    if field == "interaction.sparse":
        places = [int(arguments["q"][key][places[0]]) for key in ("row_of", "column_of")]
    if field in ("interaction.dense", "interaction.sparse", "interaction.diagonal"):
        name, sides = "Q", [0, 1]
    elif field in ("x.cost", "y.cost"):
        name, sides = ("c", [0]) if field == "x.cost" else ("d", [1])
    elif field in ("weight", "weight2", "share_cost") and "edges" in arguments:
        ends = [arguments["names"][node] for node in arguments["edges"][2 * places[0] :][:2]]
        return f"{field} of the edge from {ends[0]} to {ends[1]}{cause}"
    else:
        return message
    shown = [
        repr(known[place]) if (known := labels[side]) else str(place)
        for side, place in zip(sides, places, strict=False)
    ]
    return f"{name}[{', '.join(shown)}]{cause}"
