// Small comforts that every report has. The page reads well without them.
(() => {
  "use strict";

  // In a notebook's frame a plain "#" link would load the notebook's own address.
  for (const link of document.querySelectorAll("nav a")) {
    link.addEventListener("click", (event) => {
      event.preventDefault();
      document.querySelector(link.getAttribute("href")).scrollIntoView();
    });
  }

  // A line never breaks between a number and its unit. The text itself stays as it is.
  const QUANTITY = /([\d.]+(?: ± [\d.]+)? (?:%|°C|µm|mm|kWh?|min|[shd])(?!\w)|[\d.]+ ± [\d.]+)/;
  for (const prose of document.querySelectorAll(".answer, li, .note, section > p")) {
    const unbroken = (textContent) => Object.assign(document.createElement("span"), { className: "unbroken", textContent });
    prose.replaceChildren(...prose.textContent.split(QUANTITY).map((text, k) => (k % 2 ? unbroken(text) : text)));
  }

  // On a phone a drawing fits the screen, or else is large enough to read.
  for (const drawing of document.querySelectorAll(".drawing")) {
    drawing.addEventListener("click", () => drawing.classList.toggle("enlarged"));
  }

  // Paper cannot be unfolded, and must hold what it takes to repeat the run.
  let folded = [];
  addEventListener("beforeprint", () => {
    folded = [...document.querySelectorAll("details:not([open], .more)")];
    for (const details of folded) details.open = true;
  });
  addEventListener("afterprint", () => {
    for (const details of folded) details.open = false;
  });
})();
