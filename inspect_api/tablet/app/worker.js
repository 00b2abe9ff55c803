// The service worker. The server puts BUNDLE, a version and each file's hash, in front of this.

const worker = /** @type {any} */ (self);
/** @type {{version: string, files: Record<string, string>}} */
const { version, files } = worker.BUNDLE;
const CACHE = `pilebook-${version}`;

// With each file's hash, a Wi-Fi portal's page or half an upgrade fails the install, and the old version stays whole.
const install = async () =>
  (await caches.open(CACHE)).addAll(
    Object.entries(files).map(([name, integrity]) => new Request(name, { integrity, cache: "reload" })),
  );

async function activate() {
  for (const name of await caches.keys()) if (name.startsWith("pilebook-") && name !== CACHE) await caches.delete(name);
  await worker.clients.claim();
}

/** @param {Request} request @param {string} name */
const serve = async (request, name) =>
  (await caches.match(name, { cacheName: CACHE, ignoreVary: true })) ?? fetch(request);

worker.oninstall = (/** @type {any} */ event) => event.waitUntil(install());
worker.onactivate = (/** @type {any} */ event) => event.waitUntil(activate());
worker.onmessage = () => worker.skipWaiting();
worker.onfetch = (/** @type {any} */ event) => {
  const { scope } = worker.registration;
  const name = event.request.url.replace(/[?#].*/, "").slice(scope.length) || "index.html";
  if (event.request.url.startsWith(scope) && name in files) event.respondWith(serve(event.request, name));
};
