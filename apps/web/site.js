// What the page and its workers agree on.

export const MOST_MEGAPIXELS = 64;
export const MOST_FILE_BYTES = 2 ** 28;
export const MOST_THREADS = 16;

// Files that arrive together share a batch, which is a folder in here.
export const UPLOADS = "/uploads";
export const SAMPLE_BATCH = "000000000000";
// By the param that takes each. All recipes share one picture, so that all work offline after a small download.
export const SAMPLES = { image: "astronaut.png", csv: "points.csv" };

const BATCH = new RegExp(`${UPLOADS}/([\\da-f]{12})/`, "g");

export const batchesIn = (text) => [...text.matchAll(BATCH)].map((match) => match[1]);

// As paths will be in the folder that holds the user's own files.
export const withLocalPaths = (text) => text.replace(BATCH, "./");
