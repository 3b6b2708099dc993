// @ts-check
// The console: it bakes what the page describes, and shows the result. Its parts are in console/.
import { showAgents, startAgents } from "./console/agents.js";
import { bakeCards } from "./console/bakes.js";
import { outfitParts, startOutfit, wear, wearExample } from "./console/outfit.js";
import { $, attempt, messageOf, saver, showPicture, showWarnings } from "./console/page.js";
import { agentPath, blobOf, curlCommand, portraitOf, setToken } from "./console/server.js";
import { resetSliders, showPositions, sliderParts, startSliders } from "./console/sliders.js";

/** @typedef {import("./console/server.js").Parts} Parts */

const DOWNLOADS = ["save-portrait", "save-model", "save-document"];

let running = false;
let outdated = false;
/** @type {?Error} Why files that were just given could not be taken. */
let refusal = null;

const agent = () => $("agent").value.trim();

/** Whom the page shows: a stored agent, or else the outfit. @returns {Parts} */
function subject() {
  if (agent()) return [["agent_id", agent()]];
  const parts = [...outfitParts(), ...sliderParts()];
  if ($("skip").checked) parts.push(["missing_textures", "skip"]);
  return [...parts, ["resolution", $("resolution").value]];
}

/** Nothing of an earlier result may pass for that of a request which failed. */
function clearResults() {
  showPicture($("portrait"), null);
  $("bakes").replaceChildren();
  showWarnings($("warnings"), []);
  for (const id of DOWNLOADS) $(id).disabled = true;
}

/** The portrait comes first. While a slider keeps moving, it is all that is made. */
async function showResults() {
  const parts = subject();
  const isStored = Boolean(agent());
  const path = isStored ? agentPath(agent(), "appearance") : "/v1/bake";
  /** @type {Parts | undefined} */
  const bakeParts = isStored ? undefined : [...parts, ["layers", "true"]];
  $("curl").textContent = curlCommand(path, bakeParts ?? []);
  $("sliders").disabled = isStored;
  for (const id of DOWNLOADS) $(id).disabled = true;

  const view = `view=${$("view").value}&turn=${$("turn").value}&width=600&height=750`;
  // A character without meshes has no portrait, but its bakes are still worth showing.
  const portrait = await portraitOf(`/v1/render?${view}`, parts).catch((error) => ({
    picture: null,
    warnings: [{ detail: `There is no portrait: ${messageOf(error)}` }],
  }));
  showPicture($("portrait"), portrait.picture);
  if (outdated) return;

  const file = await blobOf(path, bakeParts);
  /** @type {import("./console/server.js").Appearance} */
  const appearance = JSON.parse(await file.text());
  showWarnings($("warnings"), [...appearance.warnings, ...portrait.warnings]);
  if (outdated) return;
  showPositions(appearance, isStored);
  $("bakes").replaceChildren(...(await bakeCards(appearance)));

  const { picture } = portrait;
  $("save-portrait").onclick = picture && saver("portrait.png", async () => picture);
  $("save-model").onclick = saver("avatar.glb", () => blobOf("/v1/export", parts));
  $("save-document").onclick = saver("appearance.json", async () => file);
  for (const id of DOWNLOADS) $(id).disabled = !picture && id !== "save-document";
}

/** One bake at a time: changes made meanwhile are caught up with afterwards. */
async function update() {
  outdated = true;
  if (running) return;
  running = true;
  $("status").textContent = "Baking…";
  $("main").ariaBusy = "true";
  while (outdated) {
    outdated = false;
    if (!(await attempt(showResults))) clearResults();
  }
  running = false;
  $("main").ariaBusy = "false";
  if (refusal) await attempt(() => Promise.reject(refusal));
  refusal = null;
  $("status").textContent = $("error").hidden ? "Ready" : "Failed";
}

function changeOutfit() {
  $("agent").value = "";
  update();
}

/** @param {FileList | null | undefined} files */
function addFiles(files) {
  location.hash = "";
  $("status").textContent = "Reading…";
  wear([...(files ?? [])]).catch((error) => (refusal = error));
}

/** The address says which of the two views is shown. */
function showView() {
  const listsAgents = location.hash === "#agents";
  $("main").hidden = listsAgents;
  $("agents").hidden = !listsAgents;
  $("to-outfit").ariaCurrent = listsAgents ? null : "page";
  $("to-agents").ariaCurrent = listsAgents ? "page" : null;
  if (listsAgents) attempt(showAgents);
}

async function start() {
  await startSliders(update);
  await startOutfit(changeOutfit);
  startAgents((id) => {
    $("agent").value = id;
    location.hash = "";
    update();
  });
  window.onhashchange = showView;
  showView();
  await wearExample();
}

$("login").onsubmit = (event) => {
  event.preventDefault();
  setToken($("token").value.trim());
  attempt(start);
};
$("files").onchange = () => {
  addFiles($("files").files);
  $("files").value = "";
};
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  event.preventDefault();
  addFiles(event.dataTransfer?.files);
};
$("example").onclick = () => {
  resetSliders();
  attempt(wearExample);
};
$("reset").onclick = () => {
  resetSliders();
  changeOutfit();
};
for (const id of ["archetype", "archived"]) $(id).addEventListener("change", resetSliders);
for (const id of ["agent", "resolution", "skip", "view"]) $(id).onchange = update;
$("turn").oninput = update;
$("copy").onclick = () => {
  // Without HTTPS there is no clipboard, and the selection is left for the user to copy.
  getSelection()?.selectAllChildren($("curl"));
  navigator.clipboard?.writeText($("curl").textContent ?? "");
};
attempt(start);
