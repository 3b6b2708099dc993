// @ts-check
// Calls to the API, and the curl commands that do the same.
import { $ } from "./page.js";

/**
 * @typedef {[string, File | string][]} Parts The fields and files of a request, in order.
 * @typedef {{name: string, wearable?: string}} Layer
 * @typedef {{j2c: string, png: string, mask_png: string}} Links
 * @typedef {Links & {state: string, width: number, layers?: Layer[]}} Bake
 * @typedef {{detail: string}} Warning
 * @typedef {{visual_params: number[], sex: string, height: number, cof_version?: number}} Body
 * @typedef {Body & {bakes: Record<string, Bake>, warnings: Warning[]}} Appearance
 */

let token = "";

/** @param {string} text */
export const setToken = (text) => (token = text);

/** Relative to the page, so that a proxy may put the API under a prefix. @param {string} path */
const urlOf = (path) => new URL(`.${path}`, location.href).href;

/** @param {string} agent @param {string} rest */
export const agentPath = (agent, rest) => `/v1/agents/${encodeURIComponent(agent)}/${rest}`;

/** A GET, or with parts a POST. @param {string} path @param {Parts} [parts] */
export async function call(path, parts) {
  const headers = new Headers(token ? { Authorization: `Bearer ${token}` } : {});
  const body = parts?.length ? new FormData() : undefined;
  for (const [name, value] of parts ?? []) body?.append(name, value);
  const reply = await fetch(urlOf(path), { method: parts ? "POST" : "GET", headers, body }).catch(
    () => {
      throw new Error("kilnd did not answer. It may be down, or the files may be past max_body.");
    },
  );
  $("login").hidden = reply.status !== 401;
  if (reply.ok) return reply;
  const problem = await reply.json().catch(() => ({}));
  throw new Error(problem.detail ?? `The server answered ${reply.status}.`);
}

/** @param {string} path @param {Parts} [parts] */
export const blobOf = async (path, parts) => (await call(path, parts)).blob();

/** @param {string} path @param {Parts} [parts] */
export const jsonOf = async (path, parts) => (await call(path, parts)).json();

/** A portrait and its warnings. @param {string} path @param {Parts} [parts] */
export async function portraitOf(path, parts) {
  const reply = await call(path, parts);
  /** @type {Warning[]} */
  const warnings = JSON.parse(reply.headers.get("Kiln-Warning-Details") ?? "[]");
  return { picture: await reply.blob(), warnings };
}

/** @param {string} path @param {Parts} parts */
export function curlCommand(path, parts) {
  /** @param {string} word */
  const quote = (word) => `'${word.replaceAll("'", "'\\''")}'`;
  const flags = parts.map(([name, value]) =>
    typeof value === "string"
      ? `--form-string ${quote(`${name}=${value}`)}`
      : `-F ${quote(`${name}=@"${value.name.replace(/["\\]/g, "\\$&")}"`)}`,
  );
  if (token) flags.unshift('-H "Authorization: Bearer $KILN_TOKEN"');
  return [`curl --fail-with-body ${quote(urlOf(path))}`, ...flags].join(" \\\n  ");
}
