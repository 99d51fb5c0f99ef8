"""report.html in a real browser, and users' text in every file."""

import csv
import html
import json
import os
import re
import shutil
import subprocess
from xml.etree import ElementTree

import openpyxl
import pytest

import downcomer
from builders import purities
from report_support import NAME, SHOWN_NAME, TITLE, drawn, hostile_case, hostile_result, without_plots

SHOWN_TITLE = TITLE.replace("\x1b", r"\x1b").replace("\x00", r"\x00").replace("\u202e", r"\u202e")
BROWSER = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome", "chrome"))), None)
PHONE, PAPER, DESK = 360, 688, 1280

# Opens the page in a frame of each width, the second with its rules for print, and writes down what it measures.
MEASURE = """<!DOCTYPE html><body><script>
const found = {}, widths = WIDTHS;
for (const width of widths) {
  const frame = Object.assign(document.createElement("iframe"), {src: "out/report.html", width, height: 800});
  frame.onload = () => {
    const page = frame.contentDocument, all = selector => [...page.querySelectorAll(selector)];
    for (const rule of page.styleSheets[0].cssRules)
      if (width == widths[1] && rule.media?.mediaText == "print") rule.media.mediaText = "all";
    const cut = text => {
      const inner = text.getBoundingClientRect(), outer = text.closest("svg").getBoundingClientRect();
      const beyond = Math.max(outer.left - inner.left, inner.right - outer.right, inner.bottom - outer.bottom);
      return inner.width && beyond > 2;
    };
    found[width] = {
      title: page.title,
      heading: page.querySelector("h1").textContent,
      sections: all("section").map(each => each.id),
      overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
      fetched: frame.contentWindow.performance.getEntriesByType("resource").map(each => each.name),
      active: all("script, img, i, link, a, iframe, [src]").length,
      pictures: all("figure > svg").map(each => each.getBoundingClientRect().width),
      cut: all("svg text").filter(cut).map(each => each.textContent),
      broken: all("svg use").filter(each => !page.querySelector(each.getAttribute("href"))).length,
    };
    document.querySelector("output").textContent = JSON.stringify(found);
  };
  document.body.append(frame);
}
</script><output></output>""".replace("WIDTHS", str([PHONE, PAPER, DESK]))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    hostile_result().save(out := tmp_path_factory.mktemp("page") / "out")
    return out


def browse(folder, *arguments):
    """With no network: every name fails to resolve."""
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-sync"
    flags += " --disable-component-update --allow-file-access-from-files --no-pdf-header-footer"
    flags += " --no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    own = ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={folder.parent / 'profile'}"]
    return subprocess.run([BROWSER, *flags.split(), *own, *arguments], capture_output=True, check=True, timeout=300)


@pytest.mark.skipif(BROWSER is None, reason="no Chromium or Chrome is on the PATH")
def test_the_page_opens_offline_and_fits_a_phone_a_sheet_and_a_desk(folder):
    (harness := folder.parent / "measure.html").write_text(MEASURE)
    dom = browse(folder, "--dump-dom", harness.as_uri()).stdout.decode()
    measured = json.loads(html.unescape(re.search("<output>(.*)</output>", dom)[1]))
    for width in (PHONE, PAPER, DESK):
        found = measured[str(width)]
        assert (found["title"], found["heading"]) == (SHOWN_TITLE, SHOWN_TITLE)
        assert found["sections"] == ["answer", "diagrams", "tables", "basis"]
        assert [found[key] for key in ("overflow", "fetched", "active", "cut", "broken")] == [0, [], 0, [], 0]
        assert len(found["pictures"]) == len(hostile_result().plots)
        assert 300 < min(found["pictures"]) <= max(found["pictures"]) < width

    browse(folder, f"--print-to-pdf={folder.parent / 'report.pdf'}", (folder / "report.html").as_uri())
    assert 4 <= len(re.findall(rb"/Type\s*/Page\b", (folder.parent / "report.pdf").read_bytes())) <= 9


def test_a_title_and_names_stay_text_in_every_file(folder):
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert not re.search("<script|<img|<i>|https?:|[\x00-\x09\x0b-\x1f\u202e]", page)
    assert SHOWN_TITLE in html.unescape(page)
    for name in ("column", "composition"):
        assert SHOWN_NAME in "".join(ElementTree.parse(folder / f"{name}.svg").getroot().itertext())

    cells = [cell for sheet in openpyxl.load_workbook(folder / "tables.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert {SHOWN_TITLE, "=cmd|x", f"x of {SHOWN_NAME}"} < {cell.value for cell in cells}

    for table in folder.glob("*.csv"):
        with table.open(encoding="utf-8-sig", newline="") as file:
            assert not [cell for row in csv.reader(file) for cell in row if cell.startswith("=")]
    assert NAME in json.loads((folder / "result.json").read_text())["components"]


def test_they_stay_text_in_the_terminal_and_in_a_notebook():
    design = downcomer.shortcut(hostile_case() | {"specs": purities(0.1, 0.9, NAME) | {"reflux_factor": 1.5}})
    for result in (hostile_result(), design):
        assert str(result).replace("\n", " ").startswith(SHOWN_TITLE)
        assert SHOWN_NAME in str(result)
        shown = result._repr_html_()
        assert not re.search("<script|<img|<i>|<html|<body", shown)
        assert (shown.count("<svg"), "Reflux ratio" in shown, SHOWN_TITLE in html.unescape(shown)) == (1, True, True)


def test_they_stay_text_in_a_sweep_over_them(tmp_path):
    vary = {"title": ["$\\bad$", "=<i>"], "feeds.1.mole_fractions.=cmd|x": [0.4]}
    sweep = downcomer.sweep(hostile_case() | {"sweep": {"vary": vary}}, workers=1)
    axes = drawn(sweep, "reboiler-duty")
    axes.figure.draw_without_rendering()  # it would raise on a formula that is none
    assert [text.get_text() for text in axes.get_legend().texts] == [r"\$\bad\$", "=<i>"]
    with without_plots:
        sweep.save(tmp_path)
    assert not re.search(
        "<i>|\x07", (tmp_path / "report.html").read_text(encoding="utf-8") + str(sweep).replace("<i>", "")
    )
    assert '"\'=<i>"' in (tmp_path / "points.csv").read_text(encoding="utf-8-sig")
