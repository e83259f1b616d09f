// Draws each chart from the JSON that follows it, and fits it to the paper for printing.
(() => {
  "use strict";

  const PAPER_WIDTH = 690; // px between the margins of an A4 sheet
  const PHONE_WIDTH = 500;
  const { template, config } = JSON.parse(document.getElementById("plotly-settings").textContent);
  const charts = [...document.querySelectorAll(".chart")];
  const touch = matchMedia("(pointer: coarse)").matches;

  // Long names would leave no room for the bars. Both ends are kept, and an entity counts as a letter.
  function shortenNames(axis) {
    const short = (name) => {
      const letters = String(name).match(/&\w+;|./gsu) ?? [];
      const fits = letters.length <= 22 || letters.includes("<");
      return fits ? name : [...letters.slice(0, 13), "…", ...letters.slice(-7)].join("");
    };
    axis.ticktext = (axis.ticktext ?? axis.categoryarray).map(short);
    axis.tickvals ??= axis.categoryarray;
    axis.tickmode = "array";
  }

  // Always redraw. Plotly animates a resized Sankey diagram, and a print would catch it halfway.
  function draw(chart, width) {
    const { data, layout, narrow } = JSON.parse(chart.nextElementSibling.textContent);
    if (touch) layout.dragmode = false; // a finger scrolls the page rather than zooming the chart
    const cramped = (width ?? chart.clientWidth) < PHONE_WIDTH;
    if (cramped && layout.yaxis?.categoryarray) shortenNames(layout.yaxis);
    const shown = cramped && narrow.length ? narrow : data;
    const manner = { responsive: !width, displayModeBar: !touch && !width && "hover" };
    return Plotly.newPlot(chart, shown, { template, ...layout, width }, { ...config, ...manner });
  }

  let waiting = [];

  // One chart at a time, so that the first screen answers at once.
  async function drawForScreen() {
    waiting = [...charts];
    while (waiting.length) {
      await new Promise((resume) => setTimeout(resume));
      if (waiting.length) await draw(waiting.shift());
    }
    document.body.dataset.charts = "drawn";
  }

  function drawForPaper() {
    waiting = [];
    for (const chart of charts) {
      const inHalf = chart.closest(".row > :not(:first-child:nth-last-child(odd))");
      draw(chart, inHalf ? PAPER_WIDTH / 2 - 10 : PAPER_WIDTH);
    }
  }

  addEventListener("beforeprint", drawForPaper);
  addEventListener("afterprint", drawForScreen);
  drawForScreen();
})();
