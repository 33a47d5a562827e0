"""Pages written and read back without a browser."""

import gzip
import json
import re
from base64 import b64decode
from html import unescape

import exactlmp
from exactlmp.cli.main import main
from tests.formats.support import CHECKOUT

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


def example(name):
    return exactlmp.read(CHECKOUT / "examples" / f"{name}.lmp")


def written(result, folder):
    result.save_certificate(folder / "model.cert.json.gz")
    assert main(["report", str(folder / "model.cert.json.gz"), "-o", str(folder / "page.html")]) == 0
    return folder / "page.html"


def text_of(page):
    """What a reader with no JavaScript sees."""
    body = page.read_text("utf-8").partition("<body>")[2].partition("<script")[0]
    return " ".join(unescape(re.sub("<[^>]*>", " ", body)).split())


def data_of(page):
    packed = page.read_text("utf-8").partition('id="data">')[2].partition("</script>")[0]
    return json.loads(gzip.decompress(b64decode(packed)))


def in_full(row):
    return [cell if isinstance(cell, str) else cell[1] for cell in row]


def solutions_of(panel):
    """By name, for each point that has one."""
    x, found = {}, {}
    for k, point in enumerate(panel["points"]):
        if (steps := point["steps"]) is not None:
            x |= zip(steps[::2], steps[1::2])
            found[k] = {panel["variables"][j]: panel["values"][at][1] for j, at in x.items() if at >= 0}
    return found
