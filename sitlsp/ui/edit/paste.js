// The grid pastes by position, and drops what falls on its locked column of names.
// A block that has names is therefore taken from it, and sent to Python whole.
export default function ({ data, setTriggerValue }) {
  const products = new Set(data.products);

  function hasNames(grid, rows) {
    const isOnNames = grid.querySelector('td[aria-selected="true"][id^="glide-cell-0-"]') !== null;
    const firsts = rows.map((row) => row[0].trim()).filter(Boolean);
    const areCodes = firsts.length > 0 && firsts.every((cell) => products.has(cell));
    return isOnNames || areCodes || firsts.some((cell) => /^"?\p{L}/u.test(cell) || /\p{L}{2}/u.test(cell));
  }

  function onPaste(event) {
    const grid = document.activeElement?.closest(".st-key-editor");
    if (!grid || document.activeElement.matches("input, textarea")) return;
    const text = event.clipboardData.getData("text/plain");
    const rows = text.split(/\r\n|\r|\n/).map((line) => line.split("\t"));
    if (rows.some((row) => row.length > 1) && hasNames(grid, rows)) {
      event.preventDefault();
      event.stopImmediatePropagation();
      setTriggerValue("pasted", text);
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
