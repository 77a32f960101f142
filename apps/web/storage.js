// The user's files. They are kept in the browser's own database, so that a reload loses nothing.
import { showLastingFault } from "./notices.js";
import { SAMPLES, SAMPLE_BATCH, UPLOADS, batchesIn } from "./site.js";

// Another tab may still be using a file that this one's history has lost.
const GRACE_MS = 24 * 60 * 60 * 1000;

// Of this visit, by path. Each has its `path` and its `blob`.
const files = new Map();

const outcomeOf = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

// Gives what `use` does, once it is on the disk. A private window may have no database, and a disk may be full.
async function withStore(use) {
  const opening = indexedDB.open(`dotwork ${new URL(".", location).pathname}`);
  opening.onupgradeneeded = () => opening.result.createObjectStore("files", { keyPath: "path" });
  const database = await outcomeOf(opening);
  const transaction = database.transaction("files", "readwrite");
  const request = use(transaction.objectStore("files"));
  await new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  }).finally(() => database.close());
  return request && request.result;
}

export async function fetchSamples() {
  for (const name of Object.values(SAMPLES)) {
    const path = `${UPLOADS}/${SAMPLE_BATCH}/${name}`;
    files.set(path, { path, blob: await (await fetch(name)).blob() });
  }
}

// The name stays the user's own, so that the copied command finds the file. A flag would lose a space at its end.
export async function addFile(batch, file) {
  const path = `${UPLOADS}/${batch}/${file.name.trim().replace(/\//g, "_")}`;
  const bytes = await file.arrayBuffer().catch(() => null);
  if (!bytes) return { error: "the browser could not read it" };

  files.set(path, { path, blob: new Blob([bytes]) });
  withStore((store) => store.put({ path, bytes, added: Date.now() })).catch(() => {
    showLastingFault(`The browser would not keep ${file.name}, so a reload will lose it`);
  });
  return { path };
}

export async function filesOf(batch) {
  const folder = `${UPLOADS}/${batch}/`;
  const own = [...files.values()].filter(({ path }) => path.startsWith(folder));
  if (own.length) return own;

  const kept = await withStore((store) => store.getAll(IDBKeyRange.bound(folder, `${folder}\uffff`))).catch(() => []);
  return kept.map(({ path, bytes }) => ({ path, blob: new Blob([bytes]) }));
}

export const keptPaths = () => withStore((store) => store.getAllKeys()).catch(() => []);

// Removes the old files that this text does not name.
export async function sweepFiles(text) {
  const named = new Set(batchesIn(text));
  const removeIfOld = (store, path) => {
    store.get(path).onsuccess = ({ target: { result } }) => {
      if (result && result.added < Date.now() - GRACE_MS) store.delete(path);
    };
  };
  for (const path of await keptPaths()) {
    if (!named.has(batchesIn(path)[0])) await withStore((store) => removeIfOld(store, path)).catch(() => {});
  }
}

export const forgetFiles = () => withStore((store) => store.clear()).catch(() => {});
