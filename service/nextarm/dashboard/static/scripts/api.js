// Calls to the service. Paths are relative, so the page works behind any path prefix.

import { sentence } from "./format.js";

const KEY_ITEM = "nextarm.key";

/** A refusal, or with status 0, a request that may or may not have arrived. */
export class ApiError extends Error {
  constructor(status, message, field = null) {
    super(message);
    this.status = status;
    this.field = field;
  }
}

/** The key lasts as long as the tab, and travels only in the Authorization header. */
export const apiKey = {
  get: () => sessionStorage.getItem(KEY_ITEM),
  set: (secret) => sessionStorage.setItem(KEY_ITEM, secret),
  forget: () => sessionStorage.removeItem(KEY_ITEM),
};

export function get(path, query = {}, options = {}) {
  const search = new URLSearchParams(Object.entries(query).filter(([, value]) => value != null));
  return send("GET", search.size ? `${path}?${search}` : path, undefined, options);
}

export async function send(method, path, body, { signal, headers, timeoutMs = 20_000 } = {}) {
  const response = await fetch(path, {
    method,
    headers: {
      ...authorization(),
      ...(body && { "Content-Type": "application/json" }),
      ...headers,
    },
    body: JSON.stringify(body),
    signal: AbortSignal.any([AbortSignal.timeout(timeoutMs), signal].filter(Boolean)),
  }).catch(() => {
    throw new ApiError(0, "The service did not answer.");
  });
  if (response.status === 204) return null;
  // A proxy in between may answer with a page of its own.
  const answer = await response.json().catch(() => null);
  if (response.ok && answer) return answer;
  if (response.ok) throw new ApiError(0, "The service's answer could not be read.");
  const message = explain(answer) ?? `The answer was HTTP ${response.status}.`;
  throw new ApiError(response.status, message, answer?.field);
}

/** `crypto.randomUUID` is missing from pages served over plain HTTP. */
export function randomId() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

function authorization() {
  const secret = apiKey.get();
  if (!secret) return {};
  // A header holds bytes, and fetch throws at any character that is not one.
  return { Authorization: `Bearer ${String.fromCharCode(...new TextEncoder().encode(secret))}` };
}

function explain(problem) {
  if (typeof problem?.detail !== "string") return null;
  return sentence(problem.detail.replace(/^(Authorization|content): /, "").replaceAll("`", ""));
}
