// Calls to the server. Addresses are relative, so that a proxy may put the page under any path.

import { t } from "./language.js";

/** A template tag that percent-encodes each value: path`takes/${id}`. */
export function path(parts, ...values) {
  return String.raw(parts, ...values.map(encodeURIComponent));
}

export async function request(method, address, body) {
  const isJson = body !== undefined && !(body instanceof Blob);
  const headers = { "Huiyin-Language": document.documentElement.lang };
  // A server's own page may be opened with its key, as /?token=KEY.
  const key = new URLSearchParams(location.search).get("token");
  if (key)
    headers.Authorization = `Basic ${btoa(String.fromCharCode(...new TextEncoder().encode(`:${key}`)))}`;
  if (isJson) headers["Content-Type"] = "application/json";
  const options = { method, headers, body: isJson ? JSON.stringify(body) : body };
  const response = await fetch(`api/${address}`, options).catch(() => {
    throw new Error(t("The studio does not answer. Start it again in the terminal, then retry."));
  });
  if (method !== "GET") dispatchEvent(new Event("changed"));
  if (response.ok) return response;
  const { status, statusText } = response;
  const refusal = await response.json().catch(() => ({}));
  const message = refusal.error?.message ?? `${status} ${statusText}`;
  throw Object.assign(new Error(message), { status });
}

export async function ask(method, address, body) {
  return (await request(method, address, body)).json();
}

export function bytesOf(base64) {
  return Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
}
