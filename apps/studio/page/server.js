// Requests to the studio. None throws: a failure is an answer with an `error`.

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

export function ask(path, question = {}, read = null) {
  return post(path, JSON.stringify({ ...question, time: now() }), read);
}

export function askForPixels(path, question) {
  return ask(path, question, async (response) => {
    const pixels = new Uint8ClampedArray(await response.arrayBuffer());
    return { bitmap: await createImageBitmap(new ImageData(pixels, question.columns, question.rows)) };
  });
}

export function askForFile(path, question) {
  return ask(path, question, async (response) => ({
    name: decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]),
    blob: await response.blob(),
  }));
}

export function sendFile(batch, file) {
  return post(`upload?batch=${batch}&name=${encodeURIComponent(file.name)}`, file, null);
}

// Calls `report` with a running job's stage and progress, until what this returns is called.
export function watchProgress(question, report) {
  let isOver = false;
  const poll = async () => {
    const progress = isOver ? null : await ask("progress", question);
    if (isOver || progress.error) return;
    if (progress.stage) report(progress);
    setTimeout(poll, 200);
  };
  setTimeout(poll, 200);
  return () => {
    isOver = true;
  };
}
