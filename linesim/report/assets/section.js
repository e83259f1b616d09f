// Colours a part's section by temperature and by stress, with a slider for the time.
(() => {
  "use strict";

  const MARGIN = { left: 46, right: 12, top: 10, bottom: 38 };
  const MOST_HEIGHT = 380;
  const QUARTERS = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]; // of a triangle with six nodes
  const [INK, MUTED] = ["#1b2733", "#5b6875"];

  const rounded = (value) => Number(value.toPrecision(3)).toLocaleString("en");

  function palette(colours) {
    const stops = colours.map((hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)));
    return Array.from({ length: 256 }, (_, step) => {
      const place = (step / 256) * (stops.length - 1);
      const [from, to] = stops.slice(Math.floor(place));
      return from.map((channel, k) => channel + (place % 1) * (to[k] - channel));
    });
  }

  function ticks(low, high, count) {
    const decade = 10 ** Math.floor(Math.log10((high - low) / count));
    const step = [1, 2, 5, 10].map((each) => each * decade).find((each) => (high - low) / each <= count);
    const first = Math.ceil(low / step);
    return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step + 0);
  }

  // Where the drawing lies on a canvas of this width, at one scale in both directions.
  function frame(scene, width) {
    const [xs, ys] = [0, 1].map((axis) => scene.points.map((point) => point[axis]));
    const [left, right, bottom, top] = [xs, ys].flatMap((each) => [Math.min(...each), Math.max(...each)]);
    const room = width - MARGIN.left - MARGIN.right;
    const scale = Math.min(room / (right - left), MOST_HEIGHT / (top - bottom));
    const start = MARGIN.left + (room - scale * (right - left)) / 2;
    const at = ([x, y]) => [start + scale * (x - left), MARGIN.top + scale * (top - y)];
    return { left, right, bottom, top, scale, at, width, height: scale * (top - bottom) + MARGIN.top + MARGIN.bottom };
  }

  // For each pixel of metal: the three points around it, and their weights.
  function pixels(scene, view, zoom, width) {
    const places = scene.points.map((point) => view.at(point).map((each) => each * zoom));
    const found = new Map();
    for (const corners of scene.triangles.flatMap((nodes) => QUARTERS.map((each) => each.map((k) => nodes[k])))) {
      const [[ax, ay], [bx, by], [cx, cy]] = corners.map((point) => places[point]);
      const area = (bx - ax) * (cy - ay) - (cx - ax) * (by - ay);
      for (let y = Math.floor(Math.min(ay, by, cy)); y <= Math.max(ay, by, cy); y++) {
        for (let x = Math.floor(Math.min(ax, bx, cx)); x <= Math.max(ax, bx, cx); x++) {
          const b = ((x + 0.5 - ax) * (cy - ay) - (cx - ax) * (y + 0.5 - ay)) / area;
          const c = ((bx - ax) * (y + 0.5 - ay) - (x + 0.5 - ax) * (by - ay)) / area;
          if (Math.min(b, c, 1 - b - c) >= -1e-9) found.set(y * width + x, [corners, b, c]);
        }
      }
    }
    return found;
  }

  const valueAt = ([[p, q, r], b, c], values) => (1 - b - c) * values[p] + b * values[q] + c * values[r];

  function drawAxes(pen, scene, view) {
    const [[left, bottom], [right, top]] = [view.at([view.left, view.bottom]), view.at([view.right, view.top])];
    Object.assign(pen, { fillStyle: MUTED, font: "11px sans-serif", textAlign: "center", textBaseline: "middle" });
    for (const x of ticks(view.left, view.right, Math.max((right - left) / 55, 2))) {
      pen.fillRect(view.at([x, 0])[0], bottom + 3, 1, 4);
      pen.fillText(rounded(x), view.at([x, 0])[0], bottom + 15);
    }
    pen.fillText(`${scene.axes[0]} and ${scene.axes[1]}, mm`, (left + right) / 2, bottom + 30);
    pen.textAlign = "right";
    for (const y of ticks(view.bottom, view.top, Math.max((bottom - top) / 35, 2))) {
      pen.fillRect(left - 7, view.at([0, y])[1], 4, 1);
      pen.fillText(rounded(y), left - 10, view.at([0, y])[1]);
    }
  }

  function drawMarks(pen, scene, view, peak) {
    pen.strokeStyle = INK;
    pen.beginPath();
    for (const side of scene.border) side.forEach((point, k) => pen[k ? "lineTo" : "moveTo"](...view.at(point)));
    pen.stroke();
    for (const [colour, lineWidth] of peak ? [["#fff", 3.5], [INK, 1.5]] : []) {
      Object.assign(pen, { strokeStyle: colour, lineWidth }).beginPath();
      pen.arc(...view.at(peak), 6, 0, 2 * Math.PI);
      pen.stroke();
    }
  }

  // Returns the function that draws this field at a step of time.
  function panel(scene, field, box) {
    const [canvas, reading, bar] = ["canvas", "output", ".scale"].map((each) => box.querySelector(each));
    const high = Math.max(field.low + 1, ...field.values.map((values) => Math.max(...values)));
    const colours = palette(field.colours);
    const [view, zoom] = [frame(scene, box.clientWidth), Math.min(devicePixelRatio, 2)];
    Object.assign(canvas, { width: Math.round(view.width * zoom), height: Math.round(view.height * zoom) });
    const metal = pixels(scene, view, zoom, canvas.width);
    bar.children[0].textContent = rounded(field.low);
    bar.children[1].style.background = `linear-gradient(to right, ${field.colours})`;
    bar.children[2].textContent = `${rounded(high)} ${field.unit}`;
    return (step) => {
      const [values, pen] = [field.values[step], canvas.getContext("2d")];
      const image = pen.createImageData(canvas.width, canvas.height);
      for (const [pixel, weights] of metal) {
        const shade = Math.floor((255 * (valueAt(weights, values) - field.low)) / (high - field.low));
        image.data.set(colours[Math.min(Math.max(shade, 0), 255)], 4 * pixel);
        image.data[4 * pixel + 3] = 255;
      }
      pen.putImageData(image, 0, 0);
      pen.save();
      pen.scale(zoom, zoom);
      const most = Math.max(...values);
      drawAxes(pen, scene, view);
      drawMarks(pen, scene, view, most > field.low + 0.5 && scene.points[values.indexOf(most)]);
      pen.restore();
      const read = (weights) => {
        reading.textContent = `${weights ? "here" : "at most"} ${rounded(weights ? valueAt(weights, values) : most)} ${field.unit}`;
      };
      const pixel = (event) => [event.offsetY, event.offsetX].map((each) => Math.floor((each * canvas.width) / canvas.clientWidth));
      canvas.onpointermove = (event) => read(metal.get(pixel(event)[0] * canvas.width + pixel(event)[1]));
      canvas.onpointerleave = () => read();
      read();
    };
  }

  for (const figure of document.querySelectorAll(".coloured-section")) {
    const scene = JSON.parse(figure.querySelector("script").textContent);
    const [slider, clock] = [figure.querySelector("input"), figure.querySelector("label output")];
    let panels = [];
    const show = () => {
      const step = slider.valueAsNumber;
      clock.textContent = `${rounded(scene.seconds[step])} s, open by ${rounded(scene.growths[step])} µm`;
      for (const draw of panels) draw(step);
    };
    const layOut = () => {
      if (figure.clientWidth < 100) return; // hidden, or in a frame that has no size yet
      panels = [...figure.querySelectorAll(".field")].map((box, k) => panel(scene, scene.fields[k], box));
      show();
    };
    slider.addEventListener("input", show);
    addEventListener("resize", layOut);
    layOut();
  }
})();
