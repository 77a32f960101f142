// Carries requests to the local server. The site has another file of this name, which answers them in the browser.

const UNREACHABLE = { error: "The studio has ended. Start it again with: dotwork studio" };

// Says which of two requests was made later.
const now = () => performance.timeOrigin + performance.now();

// `read` takes a reply that is not JSON.
async function post(path, body, read) {
  try {
    const response = await fetch(path, { method: "POST", body });
    const type = response.headers.get("Content-Type");
    if (type === "application/json") return await response.json();
    return response.ok ? await read(response) : { error: await response.text() };
  } catch (error) {
    return UNREACHABLE;
  }
}

async function readPixels(response, { columns, rows }) {
  const pixels = new Uint8ClampedArray(await response.arrayBuffer());
  return { bitmap: await createImageBitmap(new ImageData(pixels, columns, rows)) };
}

async function readFile(response) {
  const name = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
  return { name, blob: await response.blob() };
}

export function send(route, question) {
  const read = route === "view" ? (response) => readPixels(response, question) : readFile;
  return post(route, JSON.stringify({ ...question, time: now() }), read);
}

export function sendFile(batch, file) {
  return post(`upload?batch=${batch}&name=${encodeURIComponent(file.name)}`, file, null);
}
