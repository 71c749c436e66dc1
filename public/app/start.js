// Starts the page, and keeps its offline copy up to date.

import init from "./ionladder-web.js";

let hasAgreedToLeave = false;
// It comes before the page's own listener, which would ask a second time.
addEventListener("beforeunload", (event) => hasAgreedToLeave && event.stopImmediatePropagation());

/** The page's listener tells whether there is work to lose. */
const mayLeave = () =>
  dispatchEvent(new Event("beforeunload", { cancelable: true })) ||
  confirm("Reload now? Results that you have not saved or kept will be gone.");

/** @param {ServiceWorker} waiting */
function offerUpdate(waiting) {
  const offer = Object.assign(document.createElement("div"), { className: "notice hint update", role: "status" });
  const [reload, later] = [document.createElement("button"), document.createElement("button")];
  Object.assign(reload, { className: "link", textContent: "A new version is ready. Reload" });
  Object.assign(later, { className: "quiet", textContent: "Later" });
  reload.onclick = () => {
    // Asked first, because the new version deletes the files that this one needs for its next run.
    if (!mayLeave()) return;
    navigator.serviceWorker.oncontrollerchange = () => {
      hasAgreedToLeave = true;
      location.reload();
    };
    navigator.serviceWorker.onmessage = () => {
      navigator.serviceWorker.oncontrollerchange = null;
      reload.textContent = "Close the other ionladder tabs, then press here";
    };
    waiting.postMessage("take over");
  };
  later.onclick = waiting.onstatechange = () => offer.remove();
  offer.append(reload, later);
  document.querySelector(".update")?.remove();
  document.body.prepend(offer);
}

async function keepOffline() {
  const registration = await navigator.serviceWorker.register("service-worker.js");
  const look = () => {
    if (registration.waiting && navigator.serviceWorker.controller) offerUpdate(registration.waiting);
    registration.installing?.addEventListener("statechange", look);
  };
  registration.onupdatefound = look;
  look();
}

try {
  await init();
} catch (error) {
  const loading = document.getElementById("loading");
  if (loading) {
    loading.textContent = `ionladder could not start. It needs a current browser with WebAssembly. (${error})`;
  }
}
// Where service workers are missing or refused, as on plain http, the page works but only online.
keepOffline().catch(() => {});
