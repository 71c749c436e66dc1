// Starts the page, and keeps its offline copy up to date.

import init from "./ionladder-web.js";

/** @param {ServiceWorker} waiting */
function offerUpdate(waiting) {
  const offer = document.createElement("button");
  offer.className = "primary update";
  offer.textContent = "A new version is ready. Reload";
  offer.onclick = () => {
    navigator.serviceWorker.oncontrollerchange = () => location.reload();
    navigator.serviceWorker.onmessage = () => {
      offer.textContent = "Close the other ionladder tabs, then press here";
    };
    waiting.postMessage("take over");
  };
  waiting.onstatechange = () => offer.remove();
  document.querySelector(".update")?.remove();
  document.body.append(offer);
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
