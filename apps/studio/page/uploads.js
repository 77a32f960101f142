// Getting files from the user, and handing them to the studio.
import { sendFile } from "./backend.js";
import { byId } from "./dom.js";
import { showFault, showStatus } from "./notices.js";

import { catalogue } from "./store.js";
import { withCommas } from "./values.js";

// Gives their folder and paths; or null, having said why.
export async function upload(files) {
  const large = files.find((file) => file.size > catalogue.uploadLimit);
  if (large) {
    const limit = withCommas(catalogue.uploadLimit / 2 ** 20);
    showFault(`${large.name} is over the limit of ${limit} MB; name it on the command line instead`);
    return null;
  }

  const digits = [...crypto.getRandomValues(new Uint8Array(6))].map((byte) =>
    byte.toString(16).padStart(2, "0")
  );
  const paths = [];
  for (const file of files) {
    showStatus(`Reading ${file.name}`, null, paths.length / files.length);
    const answer = await sendFile(digits.join(""), file);
    showStatus(null);
    if (answer.error) {
      showFault(`${file.name}: ${answer.error}`);
      return null;
    }
    paths.push(answer.path);
  }
  return paths.length ? { folder: `${catalogue.uploads}/${digits.join("")}`, paths } : null;
}

export function chooseFiles(take, multiple) {
  const input = byId("file-input");
  input.multiple = multiple;
  input.value = "";
  input.onchange = () => take([...input.files]);
  input.click();
}

// What lies directly in it. A reader gives some at a time.
async function filesIn(folder) {
  const reader = folder.createReader();
  const files = [];
  for (;;) {
    const entries = await new Promise((resolve) => reader.readEntries(resolve, () => resolve([])));
    if (!entries.length) return files.filter((file) => file && !file.name.startsWith("."));
    for (const entry of entries.filter((one) => one.isFile)) {
      files.push(await new Promise((resolve) => entry.file(resolve, () => resolve(null))));
    }
  }
}

// `hover` hears whether files are being held over the element.
export function takeDrops(element, take, hover) {
  element.addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    hover(!event.defaultPrevented);
    event.preventDefault();
  });
  element.addEventListener("dragleave", () => hover(false));

  element.addEventListener("drop", async (event) => {
    hover(false);
    if (event.defaultPrevented || !event.dataTransfer.files.length) return;
    event.preventDefault();
    const entry = event.dataTransfer.items[0].webkitGetAsEntry();
    take(entry && entry.isDirectory ? await filesIn(entry) : [...event.dataTransfer.files]);
  });
}
