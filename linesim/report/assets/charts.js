// Draws each chart from the JSON that follows it, and fits it to the paper for printing.
(() => {
  "use strict";

  const PAPER_WIDTH = 690; // px between the margins of an A4 sheet
  const { template, config } = JSON.parse(document.getElementById("plotly-settings").textContent);
  const charts = [...document.querySelectorAll(".chart")];
  const waiting = [...charts];
  const touch = matchMedia("(pointer: coarse)").matches;

  function drawNext() {
    const chart = waiting.shift();
    const { data, layout } = JSON.parse(chart.nextElementSibling.textContent);
    if (touch) layout.dragmode = false; // a finger scrolls the page rather than zooming the chart
    return Plotly.newPlot(chart, data, { template, ...layout }, config);
  }

  // One chart at a time, so that the first screen answers at once.
  async function drawAll() {
    while (waiting.length) {
      await new Promise((resume) => setTimeout(resume));
      if (waiting.length) await drawNext();
    }
    document.body.dataset.charts = "drawn";
  }

  addEventListener("beforeprint", () => {
    while (waiting.length) drawNext();
    for (const chart of charts) {
      const sharesItsRow = chart.closest(".row > :not(:only-child)");
      Plotly.relayout(chart, { width: sharesItsRow ? PAPER_WIDTH / 2 - 10 : PAPER_WIDTH });
    }
  });
  addEventListener("afterprint", () => {
    for (const chart of charts) Plotly.relayout(chart, { width: null, autosize: true });
  });
  drawAll();
})();
