// The daemon's HTTP API, as the console needs it.

/**
 * @typedef {{client: string, name: string, target: string, layer: number, visible: boolean}} Entry
 * @typedef {{name: string, model: string, width: number, height: number, online: boolean,
 *   last_error: string | null, brightness: number, power: boolean, load: number, port: string,
 *   baud: number, mode: string, stack: Entry[],
 *   assurance: {level: string, symptom: string | null, summary: string, detail: string}}} Display
 * @typedef {{displays: Display[], groups: {name: string}[], state: {last_error: string | null}}} List
 * @typedef {{event: string, display: string, width: number, height: number, brightness: number,
 *   power: boolean, data: string}} Frame
 */

/**
 * @param {string} verb
 * @param {string} path
 * @param {BodyInit} [body]
 * @param {string} [type]
 * @returns {Promise<Response>}
 */
export async function request(verb, path, body, type = "application/json") {
  const headers = new Headers({"Vfd-Client": "console", "Content-Type": type});
  const token = sessionStorage.getItem("token");
  if (token) {
    headers.set("Authorization", "Bearer " + token);
  }
  const response = await fetch("v1/" + path, {method: verb, headers, body});
  if (response.ok) {
    return response;
  }
  if (response.status === 401) {
    document.dispatchEvent(new CustomEvent("unauthorized"));
  }
  const {error} = await response.json();
  throw new Error(error.message + (error.path ? ` (at ${error.path})` : ""));
}

/**
 * @param {string} display
 * @param {string} [rest]
 * @returns {string}
 */
export function displayPath(display, rest = "") {
  return "displays/" + encodeURIComponent(display) + rest;
}

/**
 * @param {Entry} entry
 * @returns {string}
 */
export function screenPath(entry) {
  const owner = new URLSearchParams({client: entry.client});
  return displayPath(entry.target, `/screens/${encodeURIComponent(entry.name)}?${owner}`);
}

/**
 * Ends when the connection does. It uses fetch, since EventSource can send no header.
 * @param {() => void} opened
 * @param {(event: Frame) => void} handle
 * @returns {Promise<void>}
 */
export async function listen(opened, handle) {
  const {body} = await request("GET", "events?frames=true");
  if (!body) {
    return;
  }
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  opened();
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const lines = (rest + chunk.value).split("\n");
    rest = lines.pop() || "";
    lines.filter((line) => line.startsWith("data: ")).forEach((line) => handle(JSON.parse(line.slice(6))));
  }
}
