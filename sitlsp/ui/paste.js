// The grid pastes by position, and drops what falls on a locked column or is not in a pick list.
// A block that has names is therefore taken from it, and sent to Python whole.
export default function ({ data, setTriggerValue }) {
  const rowNames = new Set(data.rowNames); // of a grid whose rows are fixed

  // The selection's first cell, as far as it can be told: only the cells in sight are in the page.
  function corner(grid) {
    const selected = [...grid.querySelectorAll('td[aria-selected="true"]')];
    if (!selected.length) return {};
    const [column, row] = [selected[0].ariaColIndex - 1, selected[0].parentElement.ariaRowIndex - 2];
    const cell = (x, y) => grid.querySelector(`[aria-rowindex="${y + 2}"] [aria-colindex="${x + 1}"]`);
    const isSeen = (x, y) => x < 0 || y < 0 || selected.length === 1 || cell(x, y);
    const rows = new Set(selected.map((cell) => cell.parentElement)).size;
    return isSeen(column - 1, row) ? { column, row: isSeen(column, row - 1) ? row : undefined, rows } : {};
  }

  function beginsWithNames(rows, { column }) {
    const firsts = rows.map((row) => row[0].trim()).filter(Boolean);
    const areCodes = firsts.length > 0 && firsts.every((cell) => rowNames.has(cell));
    const areWords = firsts.some((cell) => /^"?\p{L}/u.test(cell) || /\p{L}{2}/u.test(cell));
    return rows.some((row) => row.length > 1) && (column === 0 || areCodes || areWords);
  }

  function fallsOnNames(rows, { column }) {
    const width = rows.reduce((most, row) => Math.max(most, row.length), 0);
    return column === undefined || data.nameColumns.some((at) => column <= at && at < column + width);
  }

  function onPaste(event) {
    const grid = document.activeElement?.closest(".st-key-editor");
    if (!grid || document.activeElement.matches("input, textarea")) return;
    const text = event.clipboardData.getData("text/plain");
    const rows = text.split(/\r\n|\r|\n/).map((line) => line.split("\t"));
    const place = corner(grid);
    if ((data.rowNames ? beginsWithNames : fallsOnNames)(rows, place)) {
      event.preventDefault();
      event.stopImmediatePropagation();
      setTriggerValue("pasted", { text, ...place });
    }
  }

  // The grid listens on the window too, and the first listener there goes first. So this one is added once
  // and stays, and a grid that was drawn before it is drawn again.
  if (!("sitlspOnPaste" in window)) {
    window.addEventListener("paste", (event) => window.sitlspOnPaste?.(event), true);
    if (document.querySelector('.st-key-editor [data-testid="stDataFrame"]')) setTriggerValue("late", true);
  }
  window.sitlspOnPaste = onPaste;
  return () => {
    if (window.sitlspOnPaste === onPaste) window.sitlspOnPaste = null;
  };
}
