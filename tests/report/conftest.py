import os
import shutil
from dataclasses import dataclass, field

import pytest

import synth

QUIET_CHROMIUM = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]

# The plots that are squeezed to under half their room, or run into by their legend.
CRAMPED = """plots => plots.filter(plot => {
    const box = part => plot.querySelector(part)?.getBoundingClientRect();
    const [area, legend] = [box(".nsewdrag"), box(".legend")];
    return area.width < plot.clientWidth / 2 || legend?.bottom > area.top + 1;
}).map(plot => plot.dataset.name)"""

# The cells that reach beyond their table's box, or hold more than they show.
CUT = """cells => cells.filter(cell => {
    const [own, box] = [cell, cell.closest(".table-box")].map(each => each.getBoundingClientRect());
    return own.width && (own.right > box.right + 1 || cell.scrollWidth > cell.clientWidth + 1);
}).map(cell => cell.textContent)"""

# Its front is known: n = 1 to 8 with spare = 0, where cost = n and gap_h = 12 / n.
TOY_MODEL = """
def evaluate(n, spare, band):
    return {"cost": n + spare, "gap_h": 12 / n + spare, "mass": (n - 4) ** 2 + spare, "life_days": 100 * n}
"""


@pytest.fixture(scope="session")
def toy(tmp_path_factory):
    """Runs the toy model, with any keys of its study replaced."""
    home = tmp_path_factory.mktemp("toy")
    (home / "toy.py").write_text(TOY_MODEL)

    def run(**changes):
        study = {
            "title": "Toy",
            "model": f"{home / 'toy.py'}:evaluate",
            "minimize": ["cost", "gap_h"],
            "parameters": {"n": {"min": 1, "max": 8}, "spare": {"min": 0, "max": 2}, "band": "X"},
        }
        return synth.run(study | changes, out=tmp_path_factory.mktemp("run"), jobs=1)

    return run


@pytest.fixture(scope="session")
def toy_run(toy):
    return toy()


@pytest.fixture(scope="session")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        refuse = pytest.fail if os.environ.get("SYNTH_REQUIRE_BROWSER") else pytest.skip
        refuse("these tests drive Chromium, and there is no `chromium` on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium, args=QUIET_CHROMIUM)
        yield launched
        launched.close()


@dataclass
class Tab:
    """A page in the browser, with all that it has complained of or asked for."""

    page: object
    address: str = ""
    faults: list = field(default_factory=list)

    def traces(self, name):
        return self.page.eval_on_selector(f".plot[data-name={name}]", "plot => plot.data")

    def trace(self, plot, name):
        return next(trace for trace in self.traces(plot) if trace.get("name") == name)

    def pictures(self):
        return self.page.eval_on_selector_all(
            "#pictures .plot",
            "plots => Object.fromEntries(plots.map(plot => [plot.dataset.name, plot.data]))",
        )

    def text(self, selector):
        return self.page.text_content(selector)

    def column(self, place, table="#table"):
        return self.page.locator(f"{table} tbody td:nth-child({place})").all_text_contents()

    def cut_cells(self):
        return self.page.eval_on_selector_all("td", CUT)

    def click_row(self, design_id):
        self.page.click(f"#table tr[data-id='{design_id}']")
        self.wait_for(design_id)

    def click_point(self, plot, place):
        """With the mouse, on a point of the plot's last trace."""
        self.page.locator(f".plot[data-name={plot}]").scroll_into_view_if_needed()
        point = self.page.locator(f".plot[data-name={plot}] .scatterlayer .trace").last.locator(".point")
        box = point.nth(place).bounding_box()
        self.page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        self.page.wait_for_selector(f".plot[data-name={plot}] .hovertext", state="attached")
        self.page.mouse.down()
        self.page.mouse.up()

    def wait_for(self, design_id):
        self.page.wait_for_selector(f"body[data-design='{design_id}']")


@pytest.fixture(scope="session")
def window(browser):
    """One tab for all the tests, which spares Chromium compiling plotly for each."""
    tab = Tab(browser.new_page())
    tab.page.on("console", lambda message: message.type == "error" and tab.faults.append(message.text))
    tab.page.on("pageerror", lambda error: tab.faults.append(error))
    tab.page.on("request", lambda request: request.url != tab.address and tab.faults.append(request.url))
    return tab


@pytest.fixture
def open_page(window):
    """Opens a file. The test fails if the page logs an error, makes a request, or is cramped or cut."""

    def open_(path, width=1366):
        window.address = path.resolve().as_uri()
        window.page.set_viewport_size({"width": width, "height": 900})
        window.page.goto(window.address)
        window.page.wait_for_selector("body[data-ready]", timeout=60_000)
        assert window.page.evaluate("document.documentElement.scrollWidth") <= width
        assert window.page.eval_on_selector_all(".plot", CRAMPED) == []
        assert window.cut_cells() == []
        return window

    window.faults.clear()
    yield open_
    assert window.faults == []
