// @ts-check
// The filter of the audit's page.
const wanted = /** @type {HTMLInputElement} */ (document.getElementById("wanted"));
const standing = /** @type {HTMLSelectElement} */ (document.getElementById("standing"));
const shown = /** @type {HTMLElement} */ (document.getElementById("shown"));

// The advice is left out of the search, since its words are in every card.
const cards = [...document.querySelectorAll("article")].map((card) => ({
  card,
  text: [...card.querySelectorAll("h3, h4, code")].map((part) => part.textContent).join(" ").toLowerCase(),
}));

function filter() {
  const words = wanted.value.toLowerCase().split(/\s+/);
  for (const { card, text } of cards) {
    const hasStanding = !standing.value || card.className === standing.value;
    card.hidden = !hasStanding || !words.every((word) => text.includes(word));
  }
  shown.textContent = `${cards.filter(({ card }) => !card.hidden).length} shown`;
}

wanted.oninput = standing.onchange = filter;
document.forms[0].addEventListener("submit", (event) => event.preventDefault());
filter();
