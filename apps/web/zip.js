// Several files as one zip, uncompressed. A browser's memory keeps it under the 4 GB at which zip changes form.
import { gzip } from "./pako.js";

const VERSION = 20;
const NAME_IS_UTF8 = 1 << 11;

// Each field is its size in bytes, and its value.
const littleEndian = (...fields) =>
  Uint8Array.from(fields.flatMap(([size, value]) => Array.from({ length: size }, (_, i) => value >>> (8 * i))));

// A gzip file ends with it, and then the size.
const checksumOf = (bytes) => gzip(bytes, { level: 0 }).slice(-8, -4);

// What a file's two headers have in common.
function factsOf(name, bytes, now) {
  const time = (now.getHours() << 11) | (now.getMinutes() << 5) | (now.getSeconds() >> 1);
  const date = ((now.getFullYear() - 1980) << 9) | ((now.getMonth() + 1) << 5) | now.getDate();
  return [
    littleEndian([2, VERSION], [2, NAME_IS_UTF8], [2, 0], [2, time], [2, date]),
    checksumOf(bytes),
    littleEndian([4, bytes.length], [4, bytes.length], [2, name.length], [2, 0]),
  ];
}

// Each file has a `name`, and a `read` that gives its bytes.
export function zipOf(files) {
  const [entries, listings] = [[], []];
  let offset = 0;
  for (const file of files) {
    const [name, bytes] = [new TextEncoder().encode(file.name), file.read()];
    const facts = factsOf(name, bytes, new Date());
    const entry = new Blob(["PK\x03\x04", ...facts, name, bytes]);
    const place = littleEndian([2, 0], [2, 0], [2, 0], [4, 0], [4, offset]);
    entries.push(entry);
    listings.push("PK\x01\x02", littleEndian([2, VERSION]), ...facts, place, name);
    offset += entry.size;
  }

  const directory = new Blob(listings);
  const end = littleEndian([4, 0], [2, files.length], [2, files.length], [4, directory.size], [4, offset], [2, 0]);
  return new Blob([...entries, directory, "PK\x05\x06", end], { type: "application/zip" });
}
