// A service worker that keeps the page's files, so that it opens again with no network.

/** A hash of those files. The build puts it in. */
declare const RELEASE: string;

interface LifeEvent extends Event {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}

const CACHE = `curveport-${RELEASE}`;

async function keep(): Promise<void> {
  const names = ["./", "index.html", "page.css", "page.js"];
  await (await caches.open(CACHE)).addAll(names.map((name) => new Request(name, { cache: "no-cache" })));
}

async function dropOlder(): Promise<void> {
  const older = (await caches.keys()).filter((name) => name.startsWith("curveport-") && name !== CACHE);
  await Promise.all(older.map((name) => caches.delete(name)));
}

async function answer(request: Request): Promise<Response> {
  return (await caches.match(request, { cacheName: CACHE, ignoreSearch: true })) ?? fetch(request);
}

addEventListener("install", (event) => (event as LifeEvent).waitUntil(keep()));
addEventListener("activate", (event) => (event as LifeEvent).waitUntil(dropOlder()));
addEventListener("fetch", (event) => (event as LifeEvent).respondWith(answer((event as LifeEvent).request)));

export {};
