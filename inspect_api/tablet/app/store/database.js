// IndexedDB, one database for each project. A write resolves only once it is on the disk.

/** Add a step for each new format; never change a released one. @type {((db: IDBDatabase) => void)[]} */
const STEPS = [
  (db) => {
    db.createObjectStore("settings");
    db.createObjectStore("people", { keyPath: "name" });
    const captured = db.createObjectStore("captured", { keyPath: "place", autoIncrement: true });
    captured.createIndex("id", "id", { unique: true });
    captured.createIndex("status", "status");
    captured.createIndex("pile", "pile");
    db.createObjectStore("files", { keyPath: "sha256" }).createIndex("sent", "sent");
    db.createObjectStore("contents");
    const replica = db.createObjectStore("replica", { keyPath: "entry.hash" });
    replica.createIndex("pile", "pile");
    replica.createIndex("epoch", "epoch");
    db.createObjectStore("piles", { keyPath: "id" });
    db.createObjectStore("checklists");
    // Piles whose checklist or summary is behind the log.
    db.createObjectStore("behind");
  },
];

/** @type {Promise<IDBDatabase> | null} */
let connection = null;
let name = "";

/** @template T @param {IDBRequest<T>} request @returns {Promise<T>} */
export const answer = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

/** Opens again after the browser has dropped the connection, as iPadOS does to an app in the background. */
function connect() {
  connection ??= new Promise((resolve, reject) => {
    const request = indexedDB.open(name, STEPS.length);
    request.onupgradeneeded = ({ oldVersion }) => {
      for (const step of STEPS.slice(oldVersion)) step(request.result);
    };
    answer(request).then((db) => {
      db.onclose = db.onversionchange = () => {
        db.close();
        connection = null;
      };
      resolve(db);
    }, reject);
  });
  return connection.catch((error) => {
    connection = null;
    throw error;
  });
}

/** @param {string} project */
export async function openProject(project) {
  (await connection?.catch(() => null))?.close();
  [name, connection] = [`pilebook:${project}`, null];
  await connect();
}

/** Where a project's code survives if the browser has cleared the smaller stores. */
export async function storedProjects() {
  const found = (await indexedDB.databases?.()) ?? [];
  return found.flatMap((db) => db.name?.match(/^pilebook:(.+)/)?.[1] ?? []);
}

/** @typedef {(name: string) => IDBObjectStore} Stores */

/**
 * One transaction. `work` may await only its own requests, or the transaction commits early.
 * @template T @param {string[]} names @param {(store: Stores) => Promise<T> | T} work @param {IDBTransactionMode} mode
 * @returns {Promise<T>}
 */
async function transact(names, work, mode) {
  // Strict, since by default a commit may still be lost to a flat battery.
  const transaction = (await connect()).transaction(names, mode, { durability: "strict" });
  const committed = new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error ?? new Error("The browser gave up the write."));
  });
  const working = (async () => work((store) => transaction.objectStore(store)))();
  working.catch(() => {
    if (!transaction.error) transaction.abort();
  });
  return (await Promise.all([working, committed]))[0];
}

/** @template T @param {string[]} names @param {(store: Stores) => Promise<T> | T} work */
export const reading = (names, work) => transact(names, work, "readonly");

/** @template T @param {string[]} names @param {(store: Stores) => Promise<T> | T} work */
export const writing = (names, work) => transact(names, work, "readwrite");

/** @param {string} store @returns {Promise<any[]>} */
export const everything = (store) => reading([store], (of) => answer(of(store).getAll()));

/** @param {Stores} store @returns {Promise<Settings>} */
export const settingsIn = async (store) => (await answer(store("settings").get("all"))) ?? { epoch: 0 };

/** @param {Stores} store @param {Partial<Settings>} changes */
export const changeIn = async (store, changes) =>
  answer(store("settings").put({ ...(await settingsIn(store)), ...changes }, "all"));

export const settings = () => reading(["settings"], settingsIn);

/** @param {Partial<Settings>} changes */
export const change = (changes) => writing(["settings"], (store) => changeIn(store, changes));
