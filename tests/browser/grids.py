"""The steps of a person in a grid of cells, and on the Edit page."""

from playwright.sync_api import expect

from sitlsp import read_instance
from sitlsp.editor.grids import label_of


def open_table(visitor, name):
    visitor.page.locator(f".st-key-table-{name} button").click()
    expect(visitor.page.get_by_role("heading", name=label_of(name), exact=True)).to_be_visible()
    visitor.settle()


def cell(visitor, row, column):
    """The grid is a canvas, with its cells repeated for screen readers."""
    return visitor.page.locator(".st-key-editor tbody tr").nth(row).locator("td").nth(column)


def select_cell(visitor, row, column):
    """From the first cell by the arrow keys, each once the one before has had its effect."""
    cell(visitor, row, column).wait_for(state="attached")
    # Once the catcher of pastes has loaded, the grid may be drawn again.
    visitor.page.wait_for_function("!!window.sitlspOnPaste")
    visitor.settle()
    grid = visitor.page.locator(".st-key-editor .dvn-scroller")
    grid.hover(position={"x": 55, "y": 50})
    grid.click(position={"x": 55, "y": 50})
    visitor.page.wait_for_function("!!document.activeElement.closest('canvas')")
    steps = [(down, 0, "ArrowDown") for down in range(row)] + [
        (row, at, "ArrowRight") for at in range(column)
    ]
    for *place, key in steps:
        expect(cell(visitor, *place)).to_have_attribute("aria-selected", "true")
        visitor.page.keyboard.press(key)
    expect(cell(visitor, row, column)).to_have_attribute("aria-selected", "true")


def open_cell(visitor, row, column):
    select_cell(visitor, row, column)
    visitor.page.keyboard.press("Enter")


def type_into(visitor, row, column, text):
    open_cell(visitor, row, column)
    box = visitor.page.locator("textarea.gdg-input")
    box.fill(text)
    box.press("Enter")
    see_taken(visitor, row, column, text)


def pick(visitor, row, column, name):
    open_cell(visitor, row, column)
    visitor.page.get_by_role("option", name=name, exact=True).click()
    see_taken(visitor, row, column, name)


def see_taken(visitor, row, column, text):
    expect(cell(visitor, row, column)).to_have_text(text)
    expect(visitor.page.locator(".gdg-clip-region")).to_have_count(0)  # the box that edited the cell


def add_row(visitor, table, *cells):
    """A cell given as a list is picked from the pick list."""
    open_table(visitor, table)
    visitor.page.locator(".st-key-editor [data-testid=stDataFrame]").hover()
    visitor.press("Add row")
    for column, text in enumerate(cells, 1):
        pick(visitor, 0, column, *text) if isinstance(text, list) else type_into(visitor, 0, column, text)


def paste(visitor, row, column, text):
    """Through the clipboard and the keyboard, as from a spreadsheet."""
    select_cell(visitor, row, column)
    visitor.page.evaluate("text => navigator.clipboard.writeText(text)", text)
    visitor.page.keyboard.press("ControlOrMeta+v")


def download(visitor, label, folder):
    with visitor.page.expect_download() as started:
        visitor.press(label)
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path


def downloaded_plant(visitor, folder):
    visitor.press("Download")
    return read_instance(download(visitor, "Download the plant (Excel)", folder))
