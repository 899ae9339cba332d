// A service worker that keeps the page's files, so that it opens again with no network.

/** A hash of those files. The build puts it in. */
declare const RELEASE: string;

interface LifeEvent extends Event {
  request: Request;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}

const CACHE = `curveport-${RELEASE}`;

const FIRST = ["./", "index.html", "page.css", "page.js", "core.js"];
/** The page asks for these after a conversion, so that the first need not wait for them. */
const REST = ["complete.js"];

async function keep(names: string[]): Promise<void> {
  const cache = await caches.open(CACHE);
  const add = async (name: string): Promise<void> => {
    if (!(await cache.match(name))) await cache.add(new Request(name, { cache: "no-cache" }));
  };
  await Promise.all(names.map(add));
}

async function dropOlder(): Promise<void> {
  const older = (await caches.keys()).filter((name) => name.startsWith("curveport-") && name !== CACHE);
  await Promise.all(older.map((name) => caches.delete(name)));
}

async function answer(request: Request): Promise<Response> {
  return (await caches.match(request, { cacheName: CACHE, ignoreSearch: true })) ?? fetch(request);
}

addEventListener("install", (event) => (event as LifeEvent).waitUntil(keep(FIRST)));
let rest: Promise<void> | undefined;
addEventListener("message", (event) => {
  rest ??= keep(REST).finally(() => (rest = undefined));
  (event as Event as LifeEvent).waitUntil(rest);
});
addEventListener("activate", (event) => (event as LifeEvent).waitUntil(dropOlder()));
addEventListener("fetch", (event) => (event as LifeEvent).respondWith(answer((event as LifeEvent).request)));

export {};
