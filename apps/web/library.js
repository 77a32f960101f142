// The library as WebAssembly: one instance for each thread, and the values that pass through its memory.
import { Deflate, constants } from "./pako.js";

const PAGES_A_MEGABYTE = 16;
// Shared memory reserves its most at once, and a phone may refuse that.
const MEGABYTES_TO_TRY = [2048, 1024, 512, 256];
const FIRST_MEGABYTES = 8;

export const OUT_OF_MEMORY = "out of memory";

// What the library calls. The thread that runs jobs fills it in.
export const host = {};
// What the library exports, once it is started.
export const library = {};

let memory = null;

export function newMemory() {
  for (const megabytes of MEGABYTES_TO_TRY) {
    const limits = { initial: FIRST_MEGABYTES * PAGES_A_MEGABYTE, maximum: megabytes * PAGES_A_MEGABYTE };
    try {
      return { memory: new WebAssembly.Memory({ ...limits, shared: true }), megabytes };
    } catch (error) {
      // The next is smaller.
    }
  }
  throw new Error(OUT_OF_MEMORY);
}

// A view, which any call to the library may leave behind.
export const bytesAt = (address, size) => new Uint8Array(memory.buffer, address, size);
export const wordAt = (address) => new Uint32Array(memory.buffer, address, 1);

export function textAt(address) {
  if (!address) return null;
  const rest = bytesAt(address);
  return new TextDecoder().decode(rest.slice(0, rest.indexOf(0)));
}

export function allocated(address) {
  if (!address) throw new Error(OUT_OF_MEMORY);
  return address;
}

// Blocks of the library's memory that are freed together.
export class Pool {
  constructor() {
    this.blocks = [];
  }

  keep(address) {
    this.blocks.push(allocated(address));
    return address;
  }

  take(size) {
    return this.keep(library.malloc(size));
  }

  text(text) {
    if (text === null) return 0;
    if (text.includes("\0")) throw new Error("a text cannot hold a null character");
    const bytes = new TextEncoder().encode(`${text}\0`);
    const address = this.take(bytes.length);
    bytesAt(address).set(bytes);
    return address;
  }

  free() {
    this.blocks.splice(0).forEach(library.free);
  }
}

const lasting = new Pool();

// Any thread may be asked for this.
function deflate(user, plain, size, level, strategy, packed, packedSize) {
  const room = wordAt(packedSize)[0];
  const packer = new Deflate({ raw: true, level, strategy, memLevel: 9, chunkSize: room + 1 });
  let used = 0;
  packer.onData = (piece) => {
    if (used + piece.length <= room) bytesAt(packed + used).set(piece);
    used += piece.length;
  };
  packer.push(bytesAt(plain, size), constants.Z_SYNC_FLUSH);
  wordAt(packedSize)[0] = used;
  return used <= room ? 0 : lasting.text("pako made the data much larger");
}

function convertToUtf8(encoding, from, size, to) {
  try {
    const decoder = new TextDecoder(textAt(encoding), { fatal: true, ignoreBOM: true });
    const bytes = new TextEncoder().encode(decoder.decode(bytesAt(from, size).slice()));
    bytesAt(to).set(bytes);
    return bytes.length;
  } catch (error) {
    return -1;
  }
}

function clockTime(clock, precision, address) {
  const nanoseconds = BigInt(Math.round(1000 * (performance.timeOrigin + performance.now()))) * BigInt(1000);
  new DataView(memory.buffer).setBigUint64(address, nanoseconds, true);
  return 0;
}

function countEnvironment(count, size) {
  wordAt(count)[0] = wordAt(size)[0] = 0;
  return 0;
}

// The C library names a few more calls of WASI than it needs.
function importsOf(module) {
  const NOT_SUPPORTED = 58;
  const imports = {
    env: { memory },
    host: { deflate },
    system: { convertToUtf8 },
    wasi_snapshot_preview1: { clock_time_get: clockTime, environ_sizes_get: countEnvironment },
  };
  for (const { module: group, name } of WebAssembly.Module.imports(module)) {
    if (imports[group][name]) continue;
    imports[group][name] = group === "host" ? (...values) => host[name](...values) : () => NOT_SUPPORTED;
  }
  return imports;
}

// The first instance on a memory has no `stack` of its own to be given.
export async function startLibrary(module, given, stack) {
  memory = given;
  const { exports } = await WebAssembly.instantiate(module, importsOf(module));
  Object.assign(library, exports);
  if (stack) {
    library.__stack_pointer.value = stack;
    library.__wasm_init_tls(stack);
  } else {
    library._initialize();
  }
}

export const newStack = () => allocated(library.new_stack());
