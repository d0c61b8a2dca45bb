// Leads this tab back to its own desk, after a reload or a restart of the dashboard.
const MONTH_SECONDS = 30 * 24 * 3600;

export default function ({ data, setTriggerValue }) {
  window.addEventListener("click", (window.sitlspOnClick ??= onClick), true);
  window.addEventListener("keydown", (window.sitlspOnKey ??= onKey), true);

  const own = sessionStorage.getItem(data.cookie);
  if (own && !data.desks.includes(own)) {
    setTriggerValue("own", own);
    return;
  }
  sessionStorage.setItem(data.cookie, data.desks[0]);

  // The cookie names the desk that was used last. It outlasts the browser only while that has unsaved work.
  const life = data.hasWork ? `; max-age=${MONTH_SECONDS}` : "";
  const lead = () => {
    document.cookie = `${data.cookie}=${data.desks[0]}; path=/; SameSite=Strict${life}`;
  };
  lead();
  window.onfocus = window.onpagehide = lead;
  onReconnecting(() => setTriggerValue("own", data.desks[0]));
}

// Streamlit finds a restarted server by itself, but would leave the old one's page, where typing is lost.
function onReconnecting(drawAgain) {
  const app = document.querySelector(".stApp");
  const isWatched = "sitlspDrawAgain" in window;
  window.sitlspDrawAgain = drawAgain;
  if (isWatched) return;
  let isLost = false;
  new MutationObserver(() => {
    const { testConnectionState, testScriptState } = app.dataset;
    const [wasLost, main] = [isLost, app.querySelector(".stMain")];
    isLost = testConnectionState !== "CONNECTED";
    if (isLost) main.inert = true;
    else if (wasLost) window.sitlspDrawAgain();
    else if (testScriptState === "notRunning") main.inert = false;
  }).observe(app, { attributeFilter: ["data-test-connection-state", "data-test-script-state"] });
}

// Enter in a form's box presses the button after it. Streamlit would press the form's first.
function onKey(event) {
  if (event.key !== "Enter" || event.isComposing || !event.target.closest?.(".stTextInput input")) return;
  const buttons = [...(event.target.closest(".stForm")?.querySelectorAll(".stFormSubmitButton button") ?? [])];
  const next = buttons.find((each) => event.target.compareDocumentPosition(each) & Node.DOCUMENT_POSITION_FOLLOWING);
  if (next && next !== buttons[0]) {
    event.preventDefault();
    event.stopImmediatePropagation();
    next.click();
  }
}

// A double click is one click. Its second would act twice, or on the button that has taken the first one's place.
function onClick(event) {
  const isButton = event.target.closest?.(".stButton, .stFormSubmitButton");
  if (event.detail > 1 && isButton && !event.target.closest('[class*="st-key-again-"]')) {
    event.preventDefault();
    event.stopImmediatePropagation();
  }
}
