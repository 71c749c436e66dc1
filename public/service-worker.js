// Keeps one version of the site for use offline. It never stores data files, and it sends nothing.

/**
 * The build fills this in. A site is `live` under `trunk serve`, where each change must show at once.
 *
 * @type {{ version: string, files: string[], live: boolean }}
 */
const RELEASE = { version: "", files: [], live: false };

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const scope = worker.registration.scope;
// Several copies of the site may share an origin, and with it their caches.
const PREFIX = `ionladder ${scope} `;
const CACHE = PREFIX + RELEASE.version;
// The page's policy does not bind workers: they take theirs from a header, which few static hosts can set.
const WORKER_POLICY = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'";

async function install() {
  const page = await fetch(scope, { cache: "no-cache" });
  const html = await page.text();
  if (!html.includes(RELEASE.version)) throw new Error("the host still serves another version of the page");
  const cache = await caches.open(CACHE);
  await cache.addAll(RELEASE.files.map((file) => new Request(file, { cache: "no-cache" })));
  await cache.put(scope, new Response(html, { headers: { "Content-Type": "text/html; charset=utf-8" } }));
  if (RELEASE.live) await worker.skipWaiting();
}

async function activate() {
  for (const name of await caches.keys()) {
    if (name.startsWith(PREFIX) && name !== CACHE) await caches.delete(name);
  }
  await worker.clients.claim();
}

/**
 * @param {Request} request
 * @param {string} file
 */
async function respond(request, file) {
  const cached = await caches.match(scope + file, { cacheName: CACHE, ignoreVary: true });
  if (!cached) return fetch(request);
  if (request.destination !== "worker")
    return RELEASE.live ? fetch(request.url, { cache: "no-cache" }).catch(() => cached) : cached;
  const headers = new Headers(cached.headers);
  headers.set("Content-Security-Policy", WORKER_POLICY);
  return new Response(cached.body, { headers });
}

/**
 * Another tab may be in mid-run, and would lose its version's files.
 *
 * @param {ExtendableMessageEvent} event
 */
async function takeOverIfAlone(event) {
  const tabs = await worker.clients.matchAll({ type: "window", includeUncontrolled: true });
  if (tabs.filter((tab) => fileOf(tab.url) === "").length > 1) event.source?.postMessage("not alone");
  else await worker.skipWaiting();
}

/**
 * The site's file that an address names; the empty name is the page.
 *
 * @param {string} address
 */
function fileOf(address) {
  const { origin, pathname } = new URL(address);
  return ["", "index.html", ...RELEASE.files]
    .find((file) => scope + file === origin + pathname)
    ?.replace("index.html", "");
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("message", (event) => event.waitUntil(takeOverIfAlone(event)));
worker.addEventListener("fetch", (event) => {
  const file = fileOf(event.request.url);
  if (file !== undefined) event.respondWith(respond(event.request, file));
});
