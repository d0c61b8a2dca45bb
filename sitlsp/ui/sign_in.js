// The browser's half of signing in: see `sign_in` in workspace/access.py.
export default function ({ data, setStateValue }) {
  if (data.asker) {
    setStateValue("stored", localStorage.getItem("sitlsp-key") ?? "");
  } else if (data.ticket && window.sitlspTicket !== data.ticket) {
    window.sitlspTicket = data.ticket;
    localStorage.setItem("sitlsp-key", data.key);
    for (const folder of data.folders) {
      fetch(`${folder}/sign-in`, { method: "POST", headers: { "Sitlsp-Ticket": data.ticket }, keepalive: true });
    }
  }
}
