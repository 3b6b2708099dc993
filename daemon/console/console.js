// @ts-check
// The console. Whatever comes from a file or the server enters the page as text, never as markup.

/**
 * @typedef {{name: string, wearable?: string}} Layer
 * @typedef {{j2c: string, png: string, mask_png: string}} Links
 * @typedef {Links & {state: string, width: number, layers?: Layer[]}} Bake
 * @typedef {{detail: string}} Warning
 * @typedef {{visual_params: number[], bakes: Record<string, Bake>, warnings: Warning[]}} Appearance
 * @typedef {{min: number, max: number}} Span
 * @typedef {Span & {id: number, name: string, label: string, wearable: ?string}} Slider
 */

/** @type {File[]} In wearing order. */
const files = [];
/** @type {Record<number, number>} The sliders that have been moved. */
let params = {};
/** @type {HTMLInputElement[]} In the order of visual_params. */
let sliders = [];
let token = "";
let running = false;
let outdated = false;

/** @param {string} id */
const $ = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
const agent = () => $("agent").value.trim();
const agentPath = () => `/v1/agents/${encodeURIComponent(agent())}/appearance`;
/** Relative to the page, so that a proxy may put the API under a prefix. @param {string} path */
const urlOf = (path) => new URL(`.${path}`, location.href).href;

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {object} properties @param {(Node | string)[]} children
 */
function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** Runs an action, and shows why it failed. @param {() => Promise<unknown>} action */
async function attempt(action) {
  try {
    await action();
    $("error").hidden = true;
  } catch (error) {
    $("error").textContent = /** @type {Error} */ (error).message;
    $("error").hidden = false;
  }
}

/** @param {string} path @param {FormData} [body] */
async function call(path, body) {
  const headers = new Headers(token ? { Authorization: `Bearer ${token}` } : {});
  const reply = await fetch(urlOf(path), { method: body ? "POST" : "GET", headers, body });
  $("login").hidden = reply.status !== 401;
  if (reply.ok) return reply;
  const problem = await reply.json().catch(() => ({}));
  throw new Error(problem.detail ?? `The server answered ${reply.status}.`);
}

/** The request's parts, for the form and for curl alike. @returns {[string, File | string][]} */
function parts() {
  if (agent()) return [["agent_id", agent()]];
  /** @type {[string, File | string][]} */
  const list = files.map((file) => ["f", file]);
  if ($("archetype").value) list.push(["archetype", JSON.stringify($("archetype").value)]);
  if (Object.keys(params).length) list.push(["params", JSON.stringify(params)]);
  if ($("skip").checked) list.push(["missing_textures", "skip"]);
  return [...list, ["resolution", $("resolution").value], ["layers", "true"]];
}

function form() {
  const body = new FormData();
  for (const [name, value] of parts()) body.append(name, value);
  return body;
}

function curlCommand() {
  /** @param {string} word */
  const quote = (word) => `'${word.replaceAll("'", "'\\''")}'`;
  const flags = (agent() ? [] : parts()).map(([name, value]) =>
    typeof value === "string"
      ? `--form-string ${quote(`${name}=${value}`)}`
      : `-F ${quote(`${name}=@"${value.name.replace(/["\\]/g, "\\$&")}"`)}`,
  );
  if (token) flags.unshift('-H "Authorization: Bearer $KILN_TOKEN"');
  return [`curl ${quote(urlOf(agent() ? agentPath() : "/v1/bake"))}`, ...flags].join(" \\\n  ");
}

/** @param {string} name @param {() => Promise<Blob>} produce */
const saver = (name, produce) => () =>
  attempt(async () => {
    const href = URL.createObjectURL(await produce());
    make("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  });

/** @param {string} path @param {FormData} [body] */
const blobOf = async (path, body) => (await call(path, body)).blob();

/** @param {string} caption @param {ImageBitmap} image @param {boolean} alphaOnly */
function plane(caption, image, alphaOnly = false) {
  const canvas = make("canvas", { width: 256, height: 256, role: "img", ariaLabel: caption });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.drawImage(image, 0, 0, canvas.width, canvas.height);
  if (alphaOnly) {
    for (const [operation, fillStyle] of [
      ["source-in", "#fff"],
      ["destination-over", "#000"],
    ]) {
      Object.assign(context, { globalCompositeOperation: operation, fillStyle });
      context.fillRect(0, 0, canvas.width, canvas.height);
    }
  }
  return make("figure", {}, canvas, make("figcaption", {}, caption));
}

/** @param {string} slot @param {Bake} bake */
async function bakeCard(slot, bake) {
  const size = bake.state === "baked" ? `${bake.width} px` : bake.state;
  const title = make("h3", {}, slot, make("small", {}, size));
  if (bake.state !== "baked") return make("article", {}, title);

  for (const [suffix, path] of [
    ["png", bake.png],
    ["mask.png", bake.mask_png],
    ["j2c", bake.j2c],
  ]) {
    title.append(
      make("button", { onclick: saver(`${slot}.${suffix}`, () => blobOf(path)) }, suffix),
    );
  }
  const [colour, mask] = await Promise.all(
    [bake.png, bake.mask_png].map(async (path) => createImageBitmap(await blobOf(path))),
  );
  const planes = [plane("Colour", colour), plane("Alpha", colour, true), plane("Mask", mask)];
  const layers = (bake.layers ?? []).map(({ name, wearable }) =>
    make("li", {}, wearable ? `${name}, from ${wearable}` : name),
  );
  return make(
    "article",
    { id: `bake-${slot}` },
    title,
    make("div", { className: "planes" }, ...planes),
    make(
      "details",
      {},
      make("summary", {}, `Layers (${layers.length})`),
      make("ol", {}, ...layers),
    ),
  );
}

async function showPortrait() {
  const image = $("portrait");
  const view = `view=${$("view").value}&turn=${$("turn").value}&width=600&height=750`;
  const portrait = await blobOf(`/v1/render?${view}`, form());
  URL.revokeObjectURL(image.src);
  Object.assign(image, { src: URL.createObjectURL(portrait), hidden: false });
  $("save-portrait").onclick = saver("portrait.png", async () => portrait);
}

async function showResults() {
  $("curl").textContent = curlCommand();
  $("sliders").disabled = Boolean(agent());
  const file = await (agent() ? blobOf(agentPath()) : blobOf("/v1/bake", form()));
  /** @type {Appearance} */
  const appearance = JSON.parse(await file.text());
  $("save-document").onclick = saver("appearance.json", async () => file);
  $("warnings").replaceChildren(...appearance.warnings.map(({ detail }) => make("li", {}, detail)));
  for (const [i, slider] of outdated ? [] : sliders.entries()) {
    slider.valueAsNumber = appearance.visual_params[i];
  }
  const used = Object.entries(appearance.bakes).filter(([, bake]) => bake.state !== "unused");
  const cards = await Promise.all(used.map(([slot, bake]) => bakeCard(slot, bake)));
  $("bakes").replaceChildren(...cards);
  await showPortrait();
}

/** One bake at a time: changes made meanwhile are caught up with afterwards. */
async function update() {
  outdated = true;
  if (running) return;
  running = true;
  $("status").textContent = "Baking…";
  while (outdated) {
    outdated = false;
    await attempt(showResults);
  }
  running = false;
  $("status").textContent = $("error").hidden ? "Ready" : "Failed";
}

/** Changes the list of files, and shows it. @param {() => void} change */
function rewear(change) {
  change();
  /** @type {(sign: string, label: string, disabled: boolean, action: () => void) => Node} */
  const button = (sign, ariaLabel, disabled, action) =>
    make("button", { ariaLabel, title: ariaLabel, disabled, onclick: () => rewear(action) }, sign);
  /** @param {number} from @param {number} to */
  const move = (from, to) => () => files.splice(to, 0, ...files.splice(from, 1));
  const rows = files.map((file, i) =>
    make(
      "li",
      {},
      make("span", {}, file.name),
      button("↑", "Wear earlier", i === 0, move(i, i - 1)),
      button("↓", "Wear later, on top", i === files.length - 1, move(i, i + 1)),
      button("×", "Take off", false, () => files.splice(i, 1)),
    ),
  );
  $("worn").replaceChildren(...rows);
  $("agent").value = "";
  update();
}

/** Each runs over the bytes of the vector, under its type of wearable. @param {Slider[]} list */
function showSliders(list) {
  /** @type {Map<string, HTMLElement>} */
  const groups = new Map();
  sliders = list.map(({ id, name, label, wearable, min, max }) => {
    const input = make("input", { id: `param-${id}`, type: "range", min: 0, max: 255 });
    input.onchange = () => {
      // The middle of the byte's range, since the server rounds down.
      const part = input.valueAsNumber && Math.min((input.valueAsNumber + 0.5) / 255, 1);
      params[id] = Number((min + (max - min) * part).toPrecision(6));
      update();
    };
    if (wearable) {
      const group = groups.get(wearable) ?? make("details", {}, make("summary", {}, wearable));
      group.append(make("label", {}, label || name, input));
      groups.set(wearable, group);
    }
    return input;
  });
  $("sliders").replaceChildren(...groups.values());
}

async function start() {
  showSliders((await (await call("/v1/character")).json()).sliders);
  /** @type {{archetypes: {name: string}[]}} */
  const { archetypes } = await (await call("/v1/archetypes")).json();
  const options = archetypes.map(({ name }) => new Option(name, name));
  $("archetype").replaceChildren(new Option("None", ""), ...options);
  $("main").hidden = false;
  update();
}

$("login").onsubmit = (event) => {
  event.preventDefault();
  token = $("token").value.trim();
  attempt(start);
};
$("files").onchange = () => {
  rewear(() => files.push(...($("files").files ?? [])));
  $("files").value = "";
};
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  event.preventDefault();
  rewear(() => files.push(...(event.dataTransfer?.files ?? [])));
};
$("reset").onclick = () => rewear(() => (params = {}));
$("archetype").onchange = () => rewear(() => (params = {}));
for (const id of ["agent", "resolution", "skip", "view", "turn"]) $(id).onchange = update;
$("save-model").onclick = saver("avatar.glb", () => blobOf("/v1/export", form()));
$("copy").onclick = () => {
  // Without HTTPS there is no clipboard, and the selection is left for the user to copy.
  getSelection()?.selectAllChildren($("curl"));
  navigator.clipboard?.writeText(curlCommand());
};
attempt(start);
