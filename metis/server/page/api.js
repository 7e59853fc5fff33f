// Requests to the server, and what the browser remembers.

export function recall(name, otherwise, storage = "localStorage") {
  try {
    return JSON.parse(window[storage].getItem(`metis.${name}`)) ?? otherwise;
  } catch {
    return otherwise;
  }
}

/** False where storage is full or switched off. */
export function remember(name, value, storage = "localStorage") {
  try {
    window[storage].setItem(`metis.${name}`, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

let key = recall("key", "", "sessionStorage");

export const hasKey = () => key !== "";

export function useKey(given) {
  key = given;
  remember("key", key, "sessionStorage");
}

export const get = (path) => answer(path, {});

export function post(path, fields) {
  const headers = { "Content-Type": "application/json" };
  return answer(path, { method: "POST", headers, body: JSON.stringify({ ...fields, api_key: key }) });
}

export function upload(path, fields) {
  const body = new FormData();
  for (const [name, value] of Object.entries({ ...fields, api_key: key })) body.append(name, value);
  return answer(path, { method: "POST", body });
}

async function answer(path, options) {
  const response = await fetch(path, options).catch(() => {
    throw new Error("The server does not answer. Is metis serve still running?");
  });
  const body = await response.json().catch(() => ({}));
  if (response.ok) return body;
  const message = body.error ?? `The server answered with status ${response.status}.`;
  throw Object.assign(new Error(message), { status: response.status });
}
