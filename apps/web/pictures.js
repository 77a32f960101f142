// Decodes pictures for the library, with the browser. That turns them upright, and converts them to sRGB.
import { bytesAt } from "./library.js";
import { MOST_MEGAPIXELS } from "./site.js";

// A phone's canvas may hold only 16 megapixels, so a picture passes through it in bands.
const BAND_PIXELS = 1 << 21;

const FORMATS = [
  [/^.PNG/, "PNG"],
  [/^\xff\xd8/, "JPEG"],
  [/^GIF8/, "GIF"],
  [/^RIFF/, "WebP"],
  [/^(II|MM)/, "TIFF"],
  [/ftyp[^]*avi[fs]/, "AVIF"],
  [/ftyp/, "HEIC"],
];

function explainFailure(bytes) {
  const start = String.fromCharCode(...bytes.subarray(0, 32));
  const [, name] = FORMATS.find(([signature]) => signature.test(start));
  return /PNG|JPEG|GIF|WebP/.test(name)
    ? `this browser cannot decode it as ${name}: it may be damaged or cut short`
    : `this browser cannot decode ${name} pictures like this one; save it as a JPEG or a PNG`;
}

// Calls `take` with the red, green, blue and alpha of each band, and its first pixel's number. That may end it.
function readBands(bitmap, take) {
  const { width, height } = bitmap;
  const rows = Math.min(height, Math.ceil(BAND_PIXELS / width));
  const pen = new OffscreenCanvas(width, rows).getContext("2d", { willReadFrequently: true });
  pen.globalCompositeOperation = "copy";

  for (let top = 0; top < height; top += rows) {
    pen.drawImage(bitmap, 0, -top);
    if (!take(pen.getImageData(0, 0, width, Math.min(rows, height - top)).data, top * width)) return false;
  }
  return true;
}

// False if any of it is not opaque.
function dropAlpha(band, colours) {
  let alpha = 255;
  for (let from = 0, to = 0; from < band.length; from += 4, to += 3) {
    colours[to] = band[from];
    colours[to + 1] = band[from + 1];
    colours[to + 2] = band[from + 2];
    alpha &= band[from + 3];
  }
  return alpha === 255;
}

// A canvas multiplies colours by alpha, and so rounds them. A video frame keeps them as they were decoded.
async function readExactly(bitmap, samples) {
  const frame = new VideoFrame(bitmap, { timestamp: 0, alpha: "keep" });
  try {
    if (!/^(RGBA|BGRA)$/.test(frame.format)) throw new Error("another layout");
    await frame.copyTo(samples);
    for (let at = 0; frame.format === "BGRA" && at < samples.length; at += 4) {
      [samples[at], samples[at + 2]] = [samples[at + 2], samples[at]];
    }
  } finally {
    frame.close();
  }
}

async function readWithAlpha(bitmap, address) {
  const samples = bytesAt(address, 4 * bitmap.width * bitmap.height);
  try {
    await readExactly(bitmap, samples);
  } catch (error) {
    readBands(bitmap, (band, first) => {
      samples.set(band, 4 * first);
      return true;
    });
  }
}

// Gives its `width`, `height`, `hasAlpha` and the address of its `samples`, which are from the pool; or a `fault`.
export async function decodePicture(bytes, pool) {
  const bitmap = await createImageBitmap(new Blob([bytes]), { premultiplyAlpha: "none" }).catch(() => null);
  if (!bitmap) return { fault: explainFailure(bytes) };

  try {
    const { width, height } = bitmap;
    if (width * height > 1e6 * MOST_MEGAPIXELS) {
      return { fault: `${width} x ${height} pixels is over this page's limit of ${MOST_MEGAPIXELS} megapixels` };
    }
    const samples = pool.take(4 * width * height);
    const hasAlpha = !readBands(bitmap, (band, first) => dropAlpha(band, bytesAt(samples + 3 * first)));
    if (hasAlpha) await readWithAlpha(bitmap, samples);
    return { width, height, hasAlpha, samples };
  } finally {
    bitmap.close();
  }
}
