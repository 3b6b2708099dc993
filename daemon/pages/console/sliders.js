// @ts-check
// The sliders, with the groups, labels and values of a viewer's appearance editor.
import { $, make } from "./page.js";
import { jsonOf } from "./server.js";

/**
 * @typedef {{name: string, id: number, wearable: string, group: string, title: string}} Names
 * @typedef {Names & {min_label: string, max_label: string, sex: string}} Slider
 * @typedef {{slider: Slider, place: number, element: HTMLElement, inputs: HTMLInputElement[]}} Row
 */

/** @type {Row[]} Each has its place in visual_params. */
let rows = [];
/** @type {Record<string, number>} The positions of those that have been moved, by name. */
let moved = {};
let sex = "female";

/** @returns {import("./server.js").Parts} */
export const sliderParts = () => (Object.keys(moved).length ? [["sliders", JSON.stringify(moved)]] : []);

export const resetSliders = () => (moved = {});

/** Lower case, and one spelling of colour. @param {string} text */
const plain = (text) => text.toLowerCase().replaceAll("colou", "colo");

/** A garment's colour is the group Tint, with its Red, Green and Blue. @param {Slider} slider */
function wordsOf({ wearable, group, title, min_label, max_label }) {
  return plain([wearable, group, group === "Tint" ? "colors" : "", title, min_label, max_label].join(" "));
}

/** Leaves the sliders of the figure's sex that have every word of the search. */
function filter() {
  const words = plain($("search").value).split(/[\s/\u200b]+/).filter(Boolean);
  for (const { slider, element } of rows) {
    const text = wordsOf(slider);
    const suits = slider.sex === "both" || slider.sex === sex;
    element.hidden = !suits || !words.every((word) => text.includes(word));
  }
  for (const group of $("sliders").querySelectorAll("details")) {
    group.hidden = !group.querySelector(".slider:not([hidden])");
  }
  $("no-sliders").hidden = rows.some(({ element }) => !element.hidden);
}

function search() {
  filter();
  for (const group of $("sliders").querySelectorAll("details")) {
    group.open = Boolean($("search").value.trim());
  }
}

/** @param {import("./server.js").Appearance} appearance @param {boolean} isStored */
export function showPositions(appearance, isStored) {
  for (const { slider, place, inputs } of rows) {
    if (!isStored && slider.name in moved) continue;
    // The middle of the byte's range, since the vector rounds down.
    const position = Math.min(((appearance.visual_params[place] + 0.5) / 255) * 100, 100);
    for (const input of inputs) input.value = String(Math.round(position));
  }
  sex = appearance.sex;
  filter();
}

/** @param {Slider} slider @param {number} place @param {() => void} changed @returns {Row} */
function rowFor(slider, place, changed) {
  const id = `param-${slider.id}`;
  const range = make("input", { id, type: "range", min: 0, max: 100 });
  const number = make("input", { type: "number", min: 0, max: 100, ariaLabel: slider.name });
  const inputs = [range, number];
  if (slider.name === "Sex") range.step = number.step = "100";
  for (const input of inputs) {
    input.oninput = () => {
      if (Number.isNaN(input.valueAsNumber)) return;
      moved[slider.name] = Math.min(Math.max(input.valueAsNumber, 0), 100);
      (input === range ? number : range).valueAsNumber = moved[slider.name];
      changed();
    };
  }
  const label = make("label", { htmlFor: id }, slider.title);
  const ends = [slider.min_label, slider.max_label].map((text) => make("small", {}, text));
  const element = make("div", { className: "slider" }, label, number, range, ...ends);
  return { slider, place, element, inputs };
}

/** The folding group with that title, which is made if need be. @param {Element} parent @param {string} title */
function groupIn(parent, title) {
  const groups = [...parent.children].filter(({ localName }) => localName === "details");
  const found = groups.find((group) => group.firstChild?.textContent === title);
  return found ?? parent.appendChild(make("details", {}, make("summary", {}, title)));
}

/** @param {() => void} changed Hears of every move. */
export async function startSliders(changed) {
  /** @type {{sliders: {id: number}[], editor: Slider[]}} */
  const { sliders, editor } = await jsonOf("/v1/character");
  const vector = sliders.map(({ id }) => id);
  rows = editor.map((slider) => rowFor(slider, vector.indexOf(slider.id), changed));
  $("sliders").replaceChildren();
  for (const { slider, element } of rows) {
    const wearable = groupIn($("sliders"), slider.wearable[0].toUpperCase() + slider.wearable.slice(1));
    (slider.group ? groupIn(wearable, slider.group) : wearable).append(element);
  }
  $("search").oninput = search;
}
