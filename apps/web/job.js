// A job of the library, with the page's settings applied, and what the browser does for it.
import { Pool, allocated, bytesAt, host, library, textAt, wordAt } from "./library.js";
import { decodePicture } from "./pictures.js";
import { SAMPLES, SAMPLE_BATCH, UPLOADS } from "./site.js";
import { parseYaml } from "./trees.js";

const [WARNING, SUMMARY] = [0, 1];
const CANCELLED = 3;

const sameBytes = (a, b) => a.length === b.length && a.every((byte, index) => byte === b[index]);

// As the local studio gives it: a flag's fault starts with that flag.
function faultOf(status, message) {
  const [, flag = null, error = message] = /^((?:--set |--)[^ :]+)(?::\d+)*: ([^]*)/.exec(message) || [];
  return Object.assign(new Error(error), { answer: { error, flag, cancelled: status === CANCELLED } });
}

export class Job {
  // `tell` hears of its progress.
  constructor(cache, threads, tell) {
    this.address = allocated(library.new_job(cache));
    Object.assign(this, { pool: new Pool(), threads, tell, words: [], pictures: [], undecoded: null });
    this.slots = this.pool.take(8);
    for (const name of ["note", "progress", "checkPath", "decodePicture", "parseYaml"]) {
      host[name] = (user, ...values) => this[name](...values);
    }
  }

  free() {
    library.dotwork_free(this.address);
    this.pool.free();
  }

  // Texts pass as C's strings.
  call(name, ...values) {
    const passed = values.map((value) => (typeof value === "number" ? value : this.pool.text(value)));
    return library[name](this.address, ...passed);
  }

  fail(status) {
    throw faultOf(status, textAt(this.call("dotwork_message")));
  }

  // For a call that gives a status.
  demand(name, ...values) {
    const status = this.call(name, ...values);
    if (status) this.fail(status);
  }

  get(flag) {
    return textAt(this.call("dotwork_get", flag, 0));
  }

  describe(topic, subject = null) {
    this.demand("dotwork_describe", topic, subject, this.slots);
    return textAt(wordAt(this.slots)[0]);
  }

  // It also becomes words of the command that makes the same.
  set(flag, value, isKey = false) {
    this.demand("dotwork_set", flag, value);
    const [word, text] = isKey ? ["--set", `${flag}=${value}`] : [`--${flag}`, value];
    this.words.push(...(/^(-|$)/.test(text) ? [`${word}=${text}`] : [word, text]));
  }

  apply(group, name, value) {
    const isOwnFlag = name.startsWith("job.");
    const mayBeSet = {
      params: () => this.get(name) !== null,
      keys: () => name.includes("."),
      flags: () => name === "seed" || name === "quality",
    };
    if (isOwnFlag || !mayBeSet[group]()) throw new Error(`this recipe has no setting '${name}'`);
    // A saved recipe would take it for a param.
    if (value.trim().startsWith("$")) {
      throw faultOf(0, `--${group === "keys" ? "set " : ""}${name}: a value cannot start with $`);
    }
    this.set(name, value, group === "keys");
  }

  open({ recipe, params = {}, keys = {}, flags = {} }) {
    this.demand("dotwork_open", recipe);
    const takers = this.get("job.shipped") ? Object.keys(SAMPLES).filter((name) => this.get(name) !== null) : [];
    const samples = takers.map((name) => [name, `${UPLOADS}/${SAMPLE_BATCH}/${SAMPLES[name]}`]);
    const groups = { params: { ...Object.fromEntries(samples), ...params }, keys, flags };
    for (const [group, settings] of Object.entries(groups)) {
      for (const [name, value] of Object.entries(settings)) this.apply(group, name, value);
    }

    // As in the short command, results are named after the picture.
    const stem = (groups.params.image || "").replace(/.*\/|\.[^./]*$/g, "");
    if (stem && !stem.startsWith("~") && this.get("name") === null) this.set("name", stem);
  }

  useThreads() {
    this.demand("dotwork_set", "job.threads", String(this.threads));
  }

  // The browser decodes only in its own time. So a run that asks for a picture fails, and is then tried again.
  async run(purpose) {
    this.useThreads();
    for (;;) {
      Object.assign(this, { warnings: [], summary: [], undecoded: null });
      const status = this.call("dotwork_run", purpose);
      if (!status) return;
      if (!this.undecoded || status === CANCELLED) this.fail(status);
      this.pictures.push({ bytes: this.undecoded, ...(await decodePicture(this.undecoded, this.pool)) });
    }
  }

  // Each has a `name`, and a `read` that gives a copy of its bytes.
  files() {
    const files = [];
    for (;;) {
      const name = textAt(this.call("dotwork_file", files.length, this.slots, this.slots + 4));
      if (!name) return files;
      const [address, size] = [wordAt(this.slots)[0], wordAt(this.slots + 4)[0]];
      files.push({ name, read: () => bytesAt(address, size).slice() });
    }
  }

  // The library calls the rest.

  note(kind, text) {
    if (kind === WARNING) this.warnings.push(textAt(text));
    if (kind === SUMMARY) this.summary.push(textAt(text));
  }

  progress(stage, done) {
    this.tell({ stage: textAt(stage), done });
  }

  checkPath(address) {
    const path = textAt(address);
    return path.startsWith(`${UPLOADS}/`) ? 0 : this.pool.text(`this page has not been given ${path}; drop it here`);
  }

  decodePicture(address, size, frame, picture) {
    const bytes = bytesAt(address, size);
    const known = this.pictures.find((one) => sameBytes(one.bytes, bytes));
    if (!known) this.undecoded = bytes.slice();
    if (!known || known.fault) return this.pool.text(known ? known.fault : "it is not yet decoded");
    library.set_picture(picture, known.width, known.height, known.hasAlpha, known.samples);
    return 0;
  }

  parseYaml(text, root) {
    return this.pool.text(parseYaml(textAt(text), root, this.pool));
  }
}
