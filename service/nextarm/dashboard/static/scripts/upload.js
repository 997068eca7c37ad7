// A file as the `content` of a request.

import { ApiError } from "./api.js";

// A body holds 8 MiB, and base64 adds a third.
const MOST_BYTES = 6e6;
const MOST_BEFORE_PACKING = 200e6;
const WORTH_PACKING = 1e5;
// The first bytes of gzip, zip (so xlsx too) and Parquet, which are packed already.
const PACKED = ["31,139", "80,75", "80,65,82,49"];

export async function contentOf(file) {
  if (file.size > MOST_BEFORE_PACKING) throw tooLarge();
  try {
    const packed = await pack(file);
    if (packed.size > MOST_BYTES) throw tooLarge();
    return await base64(packed);
  } catch (error) {
    if (error instanceof ApiError) throw error;
    throw new ApiError(400, "The browser could not open it. Choose one file, and not a folder.");
  }
}

async function pack(file) {
  const start = new Uint8Array(await file.slice(0, 4).arrayBuffer()).join();
  if (file.size < WORTH_PACKING || PACKED.some((each) => start.startsWith(each))) return file;
  return new Response(file.stream().pipeThrough(new CompressionStream("gzip"))).blob();
}

async function base64(blob) {
  const bytes = new Uint8Array(await blob.arrayBuffer());
  const pieces = [];
  // A call takes only so many arguments.
  for (let at = 0; at < bytes.length; at += 8192) {
    pieces.push(String.fromCharCode(...bytes.subarray(at, at + 8192)));
  }
  return btoa(pieces.join(""));
}

function tooLarge() {
  const remedy = "Download fewer days, or use nextarm fit and nextarm load, which take far more.";
  return new ApiError(413, `It is too large to send: the limit is 6 MB once compressed. ${remedy}`);
}
