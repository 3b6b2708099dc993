// @ts-check
// Building the page. Whatever comes from a file or the server enters it as text, never as markup.

/** @param {string} id */
export const $ = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {object} properties @param {(Node | string)[]} children
 */
export function make(tag, properties, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** @param {unknown} error */
export const messageOf = (error) => /** @type {Error} */ (error).message;

/** Runs an action, and shows why it failed. @param {() => Promise<unknown>} action */
export async function attempt(action) {
  try {
    await action();
    $("error").hidden = true;
    return true;
  } catch (error) {
    $("error").textContent = messageOf(error);
    $("error").hidden = false;
    return false;
  }
}

/** A click handler that downloads a file. @param {string} name @param {() => Promise<Blob>} produce */
export const saver = (name, produce) => () =>
  attempt(async () => {
    const href = URL.createObjectURL(await produce());
    make("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  });

/** Shows a picture, or with null none. @param {{src: string, hidden: boolean}} image @param {?Blob} picture */
export function showPicture(image, picture) {
  URL.revokeObjectURL(image.src);
  image.src = picture ? URL.createObjectURL(picture) : "data:,";
  image.hidden = !picture;
}

/** Each text once. @param {HTMLElement} list @param {{detail: string}[]} warnings */
export function showWarnings(list, warnings) {
  const texts = new Set(warnings.map(({ detail }) => detail));
  list.replaceChildren(...[...texts].map((text) => make("li", {}, text)));
}
