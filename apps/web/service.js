// Serves the site from the browser's cache, with the headers that a plain host does not send.
//
// The build puts VERSION and FILES above this. A new version waits until every tab of the old one is closed, so
// that a page never mixes the two.
/* global VERSION, FILES */

const FAMILY = `dotwork ${self.registration.scope} `;

const ISOLATION = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
  "Cross-Origin-Resource-Policy": "same-origin",
};

async function keepFiles() {
  const cache = await caches.open(FAMILY + VERSION);
  await cache.addAll(FILES.map((name) => new Request(name, { cache: "no-cache" })));
}

async function dropOlderVersions() {
  const older = (await caches.keys()).filter((name) => name.startsWith(FAMILY) && name !== FAMILY + VERSION);
  await Promise.all(older.map((name) => caches.delete(name)));
}

async function serve(name, request) {
  const cache = await caches.open(FAMILY + VERSION);
  const response = (await cache.match(name)) || (await fetch(request));
  const headers = { "Content-Type": response.headers.get("Content-Type"), ...ISOLATION };
  return new Response(response.body, { status: response.status, headers });
}

self.addEventListener("install", (event) => event.waitUntil(keepFiles()));
self.addEventListener("activate", (event) => event.waitUntil(dropOlderVersions()));
self.addEventListener("fetch", (event) => {
  const name = event.request.url.replace(/[?#].*/, "").replace(self.registration.scope, "") || "index.html";
  if (FILES.includes(name)) event.respondWith(serve(name, event.request));
});
