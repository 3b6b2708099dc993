// @ts-check
// The files that are worn: the example to begin with, the user's own, and an inventory archive.
import { $, make } from "./page.js";
import { jsonOf } from "./server.js";

/** @typedef {{file: File, isExample?: boolean, isArchive?: boolean}} Item */

/** @type {Item[]} In wearing order. */
let items = [];
let onChange = () => {};

/** An archetype is worn under the files, so the example's body would hide it. @param {Item} item */
const isSetAside = ({ file, isExample }) =>
  Boolean($("archetype").value && isExample && file.name.endsWith(".bodypart"));

/** @returns {import("./server.js").Parts} */
export function outfitParts() {
  /** @type {import("./server.js").Parts} */
  const parts = items.filter((item) => !isSetAside(item)).map(({ file }) => ["f", file]);
  if (items.some(({ isArchive }) => isArchive)) parts.push(["outfit", $("archived").value]);
  if ($("archetype").value) parts.push(["archetype", JSON.stringify($("archetype").value)]);
  return parts;
}

/** Keeps the keyboard's focus on that button of a row. @param {number} row @param {number} column */
function focusButton(row, column) {
  const rows = $("worn").children;
  const buttons = rows[Math.min(row, rows.length - 1)]?.querySelectorAll("button");
  (buttons?.[column] ?? $("files")).focus();
}

/** A button at the end of the list stays enabled, or it would lose the focus. @param {number} i */
function rowButtons(i) {
  /** @type {[string, string, ?number][]} The sign, the title, and where the file goes. */
  const actions = [
    ["↑", "Wear earlier", i - 1],
    ["↓", "Wear later, on top", i + 1],
    ["×", "Take off", null],
  ];
  return actions.map(([sign, title, to], column) => {
    const isIdle = to !== null && !items[to];
    const onclick = () => {
      if (isIdle) return;
      const [item] = items.splice(i, 1);
      if (to !== null) items.splice(to, 0, item);
      showItems();
      focusButton(to ?? i, column);
    };
    const ariaLabel = `${title}: ${items[i].file.name}`;
    return make("button", { title, ariaLabel, ariaDisabled: String(isIdle), onclick }, sign);
  });
}

function showItems() {
  const rows = items.map((item, i) => {
    const name = make("span", {}, isSetAside(item) ? make("s", {}, item.file.name) : item.file.name);
    return make("li", {}, name, ...rowButtons(i));
  });
  $("worn").replaceChildren(...rows);
  $("set-aside").hidden = !items.some(isSetAside);
  $("archive").hidden = !items.some(({ isArchive }) => isArchive);
  onChange();
}

/** @param {File} file */
async function isArchive(file) {
  const start = new Uint8Array(await file.slice(0, 2).arrayBuffer());
  return /\.(iar|tar)$/i.test(file.name) || (start[0] === 0x1f && start[1] === 0x8b);
}

/** A shape or an archetype starts another figure altogether. @param {File} file */
async function isNewFigure(file) {
  const start = (await file.slice(0, 4096).text()).replaceAll("\0", "");
  return /^\s*type\s+0\s*$|<linden_genepool/m.test(start);
}

/** A narrow menu shows only the start, so the name comes first. @param {{name: string, path: string}} outfit */
function titleOf({ name, path }) {
  const folder = path.endsWith(name) ? path.slice(0, -name.length).replace(/\/$/, "") : path;
  return folder ? `${name} (in ${folder})` : name;
}

/** The server reads the archive. One archive is worn at a time. @param {File} file */
async function openArchive(file) {
  /** @type {{outfits: {id: string, name: string, path: string}[]}} */
  const { outfits } = await jsonOf("/v1/inspect", [["f", file]]).catch((error) => {
    throw new Error(`${file.name}: ${error.message}`);
  });
  if (!outfits?.length) throw new Error(`${file.name} has no folder with wearables.`);
  const first = outfits.find(({ name }) => name === "Current Outfit") ?? outfits[0];
  const options = outfits.map((outfit) => new Option(titleOf(outfit), outfit.id, false, outfit === first));
  $("archived").replaceChildren(...options);
  items = [{ file, isArchive: true }, ...items.filter((item) => !item.isArchive && !item.isExample)];
}

/** @param {File[]} files */
export async function wear(files) {
  try {
    for (const file of files) {
      if (await isArchive(file)) {
        await openArchive(file);
        continue;
      }
      if (await isNewFigure(file)) items = items.filter(({ isExample }) => !isExample);
      items.push({ file });
    }
  } finally {
    showItems();
  }
}

export async function wearExample() {
  /** @type {{files: {name: string, text: string}[]}} */
  const { files } = await jsonOf("/v1/example");
  items = files.map(({ name, text }) => ({ file: new File([text], name), isExample: true }));
  $("archetype").value = "";
  showItems();
}

/** @param {() => void} changed Hears of every change to the outfit. */
export async function startOutfit(changed) {
  onChange = changed;
  /** @type {{archetypes: {name: string}[]}} */
  const { archetypes } = await jsonOf("/v1/archetypes");
  const options = archetypes.map(({ name }) => new Option(name, name));
  $("archetype").replaceChildren(new Option("None", ""), ...options);
  $("archetype").onchange = showItems;
  $("archived").onchange = showItems;
  $("undress").onclick = () => {
    items = [];
    showItems();
  };
}
