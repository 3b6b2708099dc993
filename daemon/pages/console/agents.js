// @ts-check
// The stored agents, a page at a time: how each looks, and why.
import { $, attempt, make, messageOf, showPicture, showWarnings } from "./page.js";
import { agentPath, call, jsonOf, portraitOf } from "./server.js";

const PAGE = 12;
const ID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

/** @type {string | undefined} The id after which the next page starts. */
let next;
/** Counts the searches, so that the answer to an earlier one is dropped. */
let search = 0;
/** @type {(agent: string) => void} */
let onOpen = () => {};

/** @param {import("./server.js").Appearance} appearance */
function summaryOf({ sex, height, cof_version, bakes }) {
  const baked = Object.values(bakes).filter(({ state }) => state === "baked").length;
  const version = cof_version === undefined ? "" : `, outfit version ${cof_version}`;
  return `${sex === "male" ? "Male" : "Female"}, ${height.toFixed(2)} m, ${baked} bakes${version}`;
}

/** @param {{agent_id: string, name?: string}} listed */
function cardFor({ agent_id: agent, name }) {
  const image = make("img", { alt: name ?? `Agent ${agent}`, hidden: true });
  const summary = make("p", {}, "Loading…");
  const warnings = make("ul", { className: "warnings", ariaLabel: "Warnings" });
  const outcome = make("p", { className: "outcome", role: "status" });

  async function load() {
    showPicture(image, null);
    /** @type {import("./server.js").Appearance} */
    const appearance = await jsonOf(agentPath(agent, "appearance"));
    summary.textContent = summaryOf(appearance);
    showWarnings(warnings, appearance.warnings);
    const portrait = await portraitOf(agentPath(agent, "portrait.png?size=256"));
    showPicture(image, portrait.picture);
    showWarnings(warnings, [...appearance.warnings, ...portrait.warnings]);
  }

  // Gaps are filled as they are at a login, so the result is what the resident would get.
  async function refresh() {
    outcome.textContent = "Reading the outfit from the grid…";
    await call(agentPath(agent, "refresh?missing_textures=substitute"), []);
    await load();
    outcome.textContent = "It has been refreshed from the grid.";
  }

  /** @param {() => Promise<void>} action */
  const reporting = (action) => () => action().catch((error) => (outcome.textContent = messageOf(error)));
  const buttons = [
    make("button", { className: "refresh", onclick: reporting(refresh) }, "Refresh from the grid"),
    make("button", { className: "open", onclick: () => onOpen(agent) }, "Show the bakes"),
  ];
  const heading = name ? [make("h3", {}, name), make("p", { className: "id" }, agent)] : [make("h3", {}, agent)];
  const text = make("div", {}, ...heading, summary, warnings, ...buttons, outcome);
  const element = make("li", {}, make("div", { className: "picture" }, image), text);
  return { element, load: reporting(load) };
}

/** The list starts at an id, so the page that holds just that agent is the one after the id before. @param {string} id */
function idBefore(id) {
  const digits = BigInt.asUintN(128, BigInt(`0x${id.replaceAll("-", "")}`) - 1n).toString(16).padStart(32, "0");
  return digits.replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/** @returns {Promise<{agents: {agent_id: string, name?: string}[], next?: string}>} */
async function fetchPage() {
  const wanted = $("find-agent").value.trim();
  if (ID.test(wanted)) {
    const { agents } = await jsonOf(`/v1/agents?limit=1&after=${idBefore(wanted)}`);
    return { agents: agents[0]?.agent_id === wanted.toLowerCase() ? agents : [{ agent_id: wanted }] };
  }
  const query = new URLSearchParams({ limit: `${PAGE}`, name: wanted, warned: `${$("only-warned").checked}` });
  if (next) query.set("after", next);
  return jsonOf(`/v1/agents?${query}`);
}

/** One portrait after another, so that the list leaves the workers to the residents. */
async function showMore() {
  const own = search;
  const page = await fetchPage();
  if (own !== search) return;
  const cards = page.agents.map(cardFor);
  if (!next) $("agent-list").replaceChildren();
  $("agent-list").append(...cards.map(({ element }) => element));
  next = page.next;
  const isEmpty = $("agent-list").children.length === 0;
  const isFiltered = $("find-agent").value.trim() !== "" || $("only-warned").checked;
  $("more-agents").hidden = !next;
  $("no-agents").hidden = !isEmpty || isFiltered;
  $("no-match").hidden = !isEmpty || !isFiltered;
  for (const { load } of cards) if (own === search) await load();
}

/** From the first page. */
export function showAgents() {
  search++;
  next = undefined;
  return showMore();
}

/** @param {(agent: string) => void} open Shows an agent in the place of the outfit. */
export function startAgents(open) {
  onOpen = open;
  $("more-agents").onclick = () => attempt(showMore);
  $("find-agent").onchange = $("only-warned").onchange = () => attempt(showAgents);
}
