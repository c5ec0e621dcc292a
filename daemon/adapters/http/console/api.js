// Talking to the daemon: calls, events, and the token.

const CALL_MS = 20000;
const SILENCE_MS = 60000; // more than two of the daemon's heartbeats

/** The daemon's refusal, or with the code "unreachable" its silence. */
export class Refusal extends Error {
  /** @param {{code: string, message: string, path?: string}} error */
  constructor({code, message, path = ""}) {
    super(message);
    this.code = code;
    this.path = path;
  }
}

/**
 * @param {unknown} error
 * @returns {Refusal}
 */
export function asRefusal(error) {
  return error instanceof Refusal
    ? error
    : new Refusal({code: "", message: error instanceof Error ? error.message : ""});
}

/** @returns {string} */
export function token() {
  return sessionStorage.getItem("token") || localStorage.getItem("token") || "";
}

/**
 * @param {string} text
 * @param {boolean} lasting
 */
export function setToken(text, lasting) {
  sessionStorage.removeItem("token");
  localStorage.removeItem("token");
  if (text) {
    (lasting ? localStorage : sessionStorage).setItem("token", text);
  }
}

/**
 * @param {string} verb
 * @param {string} path
 * @param {BodyInit} [body]
 * @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
export async function request(verb, path, body, signal) {
  const headers = new Headers({"Vfd-Client": "console", "Content-Type": "application/json"});
  const unreachable = {code: "unreachable", message: "There is no connection to the signs. Try again when it is back."};
  if (token()) {
    headers.set("Authorization", "Bearer " + token());
  }
  const response = await fetch("v1/" + path, {method: verb, headers, body, signal}).catch(() => null);
  if (response && response.ok) {
    return response;
  }
  // A proxy's error page is not JSON.
  const reply = response ? await response.json().catch(() => ({})) : {};
  throw new Refusal(reply.error || unreachable);
}

/**
 * @param {string} method
 * @param {object} [params]
 * @returns {Promise<any>}
 */
export async function call(method, params = {}) {
  const control = new AbortController();
  const timer = setTimeout(() => control.abort(), CALL_MS);
  try {
    const message = JSON.stringify({jsonrpc: "2.0", id: 1, method, params});
    const {result, error} = await (await request("POST", "rpc", message, control.signal)).json();
    if (error) {
      throw new Refusal(error.data || error);
    }
    return result;
  } finally {
    clearTimeout(timer);
  }
}

/**
 * Ends when the connection does. It uses fetch, since EventSource can send no header.
 * @param {() => void} opened
 * @param {(event: import("./types.js").Frame) => void} handle
 * @returns {Promise<void>}
 */
export async function listen(opened, handle) {
  const control = new AbortController();
  const abort = () => control.abort();
  let timer = setTimeout(abort, CALL_MS);
  window.addEventListener("offline", abort);
  try {
    const {body} = await request("GET", "events?frames=true", undefined, control.signal);
    const reader = (body || new ReadableStream()).pipeThrough(new TextDecoderStream()).getReader();
    let rest = "";
    opened();
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const lines = (rest + chunk.value).split("\n");
      rest = lines.pop() || "";
      lines.filter((line) => line.startsWith("data: ")).forEach((line) => handle(JSON.parse(line.slice(6))));
      clearTimeout(timer);
      timer = setTimeout(abort, SILENCE_MS);
    }
  } finally {
    clearTimeout(timer);
    window.removeEventListener("offline", abort);
  }
}
