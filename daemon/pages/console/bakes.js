// @ts-check
// The cards that show an appearance's bakes.
import { make, saver } from "./page.js";
import { blobOf } from "./server.js";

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

/** @param {string} slot @param {import("./server.js").Bake} bake */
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

/** @param {import("./server.js").Appearance} appearance */
export function bakeCards(appearance) {
  const used = Object.entries(appearance.bakes).filter(([, bake]) => bake.state !== "unused");
  return Promise.all(used.map(([slot, bake]) => bakeCard(slot, bake)));
}
