// @ts-check
// The stored agents, a page at a time: how each looks, and why.
import { $, attempt, make, messageOf, showPicture, showWarnings } from "./page.js";
import { agentPath, call, jsonOf, portraitOf } from "./server.js";

const PAGE = 12;

/** @type {string | undefined} The id after which the next page starts. */
let next;
/** @type {(agent: string) => void} */
let onOpen = () => {};

/** @param {import("./server.js").Appearance} appearance */
function summaryOf({ sex, height, cof_version, bakes }) {
  const baked = Object.values(bakes).filter(({ state }) => state === "baked").length;
  const version = cof_version === undefined ? "" : `, outfit version ${cof_version}`;
  return `${sex === "male" ? "Male" : "Female"}, ${height.toFixed(2)} m, ${baked} bakes${version}`;
}

/** @param {string} agent */
function cardFor(agent) {
  const image = make("img", { alt: `Agent ${agent}`, hidden: true });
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
  const text = make("div", {}, make("h3", {}, agent), summary, warnings, ...buttons, outcome);
  const element = make("li", {}, make("div", { className: "picture" }, image), text);
  return { element, load: reporting(load) };
}

/** One portrait after another, so that the list leaves the workers to the residents. */
async function showMore() {
  /** @type {{agents: {agent_id: string}[], next?: string}} */
  const page = await jsonOf(`/v1/agents?limit=${PAGE}${next ? `&after=${next}` : ""}`);
  const cards = page.agents.map(({ agent_id }) => cardFor(agent_id));
  if (!next) $("agent-list").replaceChildren();
  $("agent-list").append(...cards.map(({ element }) => element));
  next = page.next;
  $("more-agents").hidden = !next;
  $("no-agents").hidden = $("agent-list").children.length > 0;
  for (const { load } of cards) await load();
}

/** From the first page; or only the agent whose id is in the search field. */
export async function showAgents() {
  next = undefined;
  const wanted = $("find-agent").value.trim();
  if (!wanted) return showMore();
  const { element, load } = cardFor(wanted);
  $("agent-list").replaceChildren(element);
  $("more-agents").hidden = $("no-agents").hidden = true;
  await load();
}

/** @param {(agent: string) => void} open Shows an agent in the place of the outfit. */
export function startAgents(open) {
  onOpen = open;
  $("more-agents").onclick = () => attempt(showMore);
  $("find-agent").onchange = () => attempt(showAgents);
}
