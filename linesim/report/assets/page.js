// Small helpers for every report. The page is still readable without them.
(() => {
  "use strict";

  // In a notebook's frame a plain "#" link would load the notebook's own address.
  for (const link of document.querySelectorAll("nav a")) {
    link.addEventListener("click", (event) => {
      event.preventDefault();
      document.querySelector(link.getAttribute("href")).scrollIntoView();
    });
  }

  // In prose, `keys` are set as code, and a number stays on one line with its unit. "Names" stay as typed.
  const PHRASE = /("[^"]*"|`[^`]+`|[\d.]+(?: ± [\d.]+)? (?:%|°C|µm|mm|kWh?|min|[shd])(?!\w)|[\d.]+ ± [\d.]+)/;
  function typeset(phrase) {
    if (phrase[0] === '"') return phrase;
    if (phrase[0] === "`") return Object.assign(document.createElement("code"), { textContent: phrase.slice(1, -1) });
    return Object.assign(document.createElement("span"), { className: "unbroken", textContent: phrase });
  }
  for (const prose of document.querySelectorAll(".answer, li, .note, section > p")) {
    prose.replaceChildren(...prose.textContent.split(PHRASE).map((text, k) => (k % 2 ? typeset(text) : text)));
  }

  // On a phone a drawing fits the screen, or else is large enough to read.
  for (const drawing of document.querySelectorAll(".drawing")) {
    drawing.addEventListener("click", () => drawing.classList.toggle("enlarged"));
  }

  // Open the scenario text before printing, so that the run can be repeated from the paper copy.
  let folded = [];
  addEventListener("beforeprint", () => {
    folded = [...document.querySelectorAll("details:not([open], .more)")];
    for (const details of folded) details.open = true;
  });
  addEventListener("afterprint", () => {
    for (const details of folded) details.open = false;
  });
})();
