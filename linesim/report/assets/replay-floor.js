// Draws a Scene as a floor plan in SVG. Names reach the page only as textContent.
"use strict";

const BOX = { width: 100, height: 50, band: 15 };
const TRANSPORTER_RISE = 40; // a transporter hangs this far above the middle of the place that it serves
const MAX_DRAWN = 12; // parts in one place; its band gives the true number
const SHAPES = {
  ring: "M-8,0a8,8 0 1 0 16,0a8,8 0 1 0-16,0M-3,0a3,3 0 1 0 6,0a3,3 0 1 0-6,0",
  shaft: "M-12,-2.5h4v-2h16v2h4v5h-4v2h-16v-2h-4z",
  block: "M-6.5,-6.5h13v13h-13z",
  carrier: "M-12,-9h24v18h-24z",
};
const CRATE = 3; // so many parts on one transporter are drawn as a crate with their number
const PERSON_OFFSET = [-59, 12]; // people stand at the left of the place that they serve
const PERSON = "M-4,-7a4,4 0 1 0 8,0a4,4 0 1 0-8,0M-7,11v-6a7,6 0 0 1 14,0v6z";

function addSvg(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function shortened(name, most) {
  return name.length <= most ? name : `${name.slice(0, most - 5)}…${name.slice(-4)}`;
}

function addHalo(group, width, height, corner) {
  addSvg(group, "rect", { class: "halo", x: -width / 2 - 3, y: -height / 2 - 3, width: width + 6, height: height + 6, rx: corner });
}

function paint(shape, label, state, words) {
  shape.setAttribute("fill", state.colour);
  label.style.fill = state.dark ? "#fff" : "";
  if (label.textContent !== words) label.textContent = words;
}

class Floor {
  // A plan gives cells. The result has pixels for each piece of equipment, and nothing for a transporter.
  static spotsOf(scene, plan) {
    const [across, down] = scene.cell;
    const top = scene.equipment.some((each) => each.type === "transporter") ? 66 : 44;
    return scene.equipment.map((_, k) => plan[k] && [(plan[k][0] + 0.5) * across, top + plan[k][1] * down]);
  }

  constructor(container, scene, spots) {
    this.scene = scene;
    this.spots = spots;
    const extent = (axis) => Math.max(0, ...this.spots.filter(Boolean).map((spot) => spot[axis]));
    const [width, height] = [extent(0) + scene.cell[0] / 2, extent(1) + 54];
    this.svg = addSvg(container, "svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "Floor plan" });
    Object.assign(this.svg.style, { maxWidth: `${width * 1.4}px`, minWidth: `${width * 0.62}px` });
    for (const [from, to] of scene.links) this.addLink(this.spots[from], this.spots[to]);
    this.places = scene.equipment.map((_, k) => this.spots[k] && this.addPlace(k));
    this.transporters = scene.equipment.map((each, k) => (this.spots[k] ? [] : each.lanes.map(() => this.addTransporter(k))));
    this.people = scene.people.map((person) => this.addPerson(person));
    this.parts = new Map();
  }

  // An arrow from the edge of one box to the edge of the next; it bends round any box in between.
  addLink([x0, y0], [x1, y1]) {
    const [dx, dy] = [x1 - x0, y1 - y0];
    const length = Math.hypot(dx, dy);
    if (!length) return;
    const inTheWay = ([x, y]) => {
      const along = ((x - x0) * dx + (y - y0) * dy) / length ** 2;
      return along > 0.01 && along < 0.99 && Math.abs((x - x0) * dy - (y - y0) * dx) / length < BOX.height / 2;
    };
    const inward = Math.sign(dy * (this.svg.viewBox.baseVal.width - x0 - x1)) || 1;
    const bow = Math.abs(dx) > Math.abs(dy) ? 90 * Math.sign(dx) : 125 * inward;
    const bend = this.spots.filter(Boolean).some(inTheWay) ? bow / length : 0;
    const control = [(x0 + x1) / 2 + dy * bend, (y0 + y1) / 2 - dx * bend];
    const edge = (x, y) => {
      const [u, v] = [control[0] - x, control[1] - y];
      const name = v > Math.abs(u) / 2 ? 19 : 0; // leave room for the name under the box
      const reach = Math.min((BOX.width / 2 + 3) / Math.abs(u), (BOX.height / 2 + 3 + name) / Math.abs(v));
      return [x + u * reach, y + v * reach];
    };
    const [start, end] = [edge(x0, y0), edge(x1, y1)];
    const heading = Math.atan2(y1 - control[1], x1 - control[0]);
    const barb = (turn) => [end[0] - 7 * Math.cos(heading + turn), end[1] - 7 * Math.sin(heading + turn)];
    const line = bend ? `Q${control} ${end}` : `L${end}`;
    return addSvg(this.svg, "path", { class: "link", d: `M${start}${line}M${barb(0.5)}L${end}L${barb(-0.5)}` });
  }

  addPlace(k) {
    const { name, type, role, kinds, lanes } = this.scene.equipment[k];
    const { width, height, band } = BOX;
    const [x, y] = [-width / 2, -height / 2];
    const group = addSvg(this.svg, "g", { class: "place", transform: `translate(${this.spots[k]})` });
    addSvg(group, "title", {}, `${name} (${type})`);
    const slice = width / lanes.length;
    const cells = lanes.map((_, machine) => addSvg(group, "rect", { class: "cell", x: x + machine * slice, y, width: slice, height }));
    const level = addSvg(group, "rect", { class: "level", x, y: -y - band, width: 0, height: band });
    addSvg(group, "rect", { x: x + 3, y: y + 3, width: width - 6, height: height - band - 3, rx: 1.5, fill: "#fff" });
    if (type === "conveyor") {
      addSvg(group, "path", { class: "link", d: `M${x + 7},${-y - band - 4}h${width - 14}`, "stroke-dasharray": "3 3" });
    }
    if (role === "supply" || role === "sink") this.addStock(group, kinds);
    if (type === "crew" && lanes.length <= 6 && !this.scene.people.some(({ crew }) => crew === k)) {
      lanes.forEach((_, machine) => addSvg(group, "path", { class: "stock", d: PERSON, transform: `translate(${x + (machine + 0.5) * slice},-6)` }));
    }
    addSvg(group, "rect", { class: "frame", x, y, width, height, rx: 1.5 });
    if (k === this.scene.bottleneck) addHalo(group, width, height, 5);
    addSvg(group, "text", { class: name.length > 14 ? "name long" : "name", y: -y + 17 }, shortened(name, 19));
    return { group, cells, level, status: addSvg(group, "text", { class: "status", y: -y - 4 }) };
  }

  // The ends of the line hold no particular parts; a few faint ones show what lies there.
  addStock(group, kinds) {
    for (const slot of [0, 1, 2]) {
      const d = SHAPES[this.scene.parts[kinds[slot % kinds.length]].shape];
      addSvg(group, "path", { class: "stock", d, transform: `translate(${(slot - 1) * 29},-6)` });
    }
  }

  addPerson({ crew }) {
    const shape = addSvg(this.svg, "path", { class: "person", d: PERSON });
    addSvg(shape, "title", {}, this.scene.equipment[crew].name);
    return shape;
  }

  addTransporter(k) {
    const { name } = this.scene.equipment[k];
    const label = shortened(name, 12);
    const group = addSvg(this.svg, "g", { class: "transporter" });
    addSvg(group, "title", {}, `${name} (transporter)`);
    const width = 48 + label.length * 5.6;
    const body = addSvg(group, "rect", { x: -width / 2, y: -13, width, height: 26, rx: 13 });
    if (k === this.scene.bottleneck) addHalo(group, width, 26, 16);
    const hook = width / 2 - 18;
    addSvg(group, "rect", { x: hook - 15, y: -10, width: 30, height: 20, rx: 10, fill: "#fff", style: "stroke:none" });
    return { group, body, hook, width, label: addSvg(group, "text", { class: "status", x: -15, y: 4 }, label) };
  }

  // `glide` is the share of its way that each part covers in this frame; 1 puts it in place at once.
  show(time, glide) {
    const seats = new Map();
    const hanging = [];
    const contents = this.scene.contents(time);
    contents.forEach((parts, k) => {
      if (this.places[k]) this.showPlace(k, parts, time, seats);
      this.transporters[k].forEach((transporter, machine) => {
        const [x, y] = this.showTransporter(k, machine, time, hanging);
        this.seatCarried(parts.filter((part) => part.machine === machine), x + transporter.hook, y, seats);
      });
    });
    const standing = [];
    this.scene.people.forEach((person, n) => {
      const [x, y] = this.showPerson(person, this.people[n], time, standing);
      this.seatCarried(contents[person.crew].filter((part) => part.machine === person.machine), x, y - 20, seats);
    });
    for (const { job, onCarrier } of contents.flat()) if (seats.has(job)) seats.get(job).onCarrier = onCarrier;
    for (const [job, { group }] of this.parts) {
      if (!seats.has(job)) {
        group.remove();
        this.parts.delete(job);
      }
    }
    for (const [job, seat] of seats) this.showPart(job, seat, time, glide);
  }

  showPlace(k, parts, time, seats) {
    const { scene } = this;
    const { type, work, role, capacity, lanes } = scene.equipment[k];
    const { cells, level, status } = this.places[k];
    const states = lanes.map((_, machine) => scene.state(k, machine, time));
    cells.forEach((cell, machine) => cell.setAttribute("fill", states[machine].colour));
    const working = states.filter((state) => state.name === "working").length;
    let words = states.length > 1 ? `${working} of ${states.length} ${work}` : working ? work : states[0].name;
    if (role && states[0] === scene.idle) {
      const held = capacity ? `${parts.length} of ${capacity * lanes.length}` : `${parts.length} held`;
      words = { supply: "supply", buffer: held }[role] ?? `${scene.finishedAt(k, time)} finished`;
      const full = capacity ? parts.length / (capacity * lanes.length) : 0;
      level.setAttribute("width", BOX.width * Math.min(1, full));
      level.setAttribute("fill", scene.states.find((state) => state.name === "stocked").colour);
    } else if (states.length > 1) {
      level.setAttribute("width", BOX.width); // machines differ in colour, so the text needs its own background
      level.setAttribute("fill", "#ffffffc0");
    } else {
      level.setAttribute("width", 0);
    }
    paint(cells[0], status, { colour: states[0].colour, dark: states.length === 1 && states[0].dark }, words);
    if (type === "conveyor") this.seatOnBelt(k, parts, time, seats);
    else if (type !== "crew") this.seatInRows(k, parts, seats);
  }

  seatCarried(parts, x, y, seats) {
    if (parts.length >= CRATE) {
      seats.set(parts[0].job, { x, y, size: 0.9, carried: true, crate: parts.length });
      return;
    }
    parts.forEach(({ job }, n) => seats.set(job, { x: x + 14 * (n - (parts.length - 1) / 2), y, size: parts.length > 1 ? 0.7 : 1, carried: true }));
  }

  showPerson(person, shape, time, standing) {
    const { from, to, share } = this.scene.whereabouts(person, time);
    const anywhere = this.spots[person.crew];
    const [start, end] = [this.spots[from] ?? anywhere, this.spots[to] ?? anywhere];
    const [x, y] = [0, 1].map((axis) => start[axis] + share * (end[axis] - start[axis]) + PERSON_OFFSET[axis]);
    const behind = standing.filter(([u, v]) => Math.hypot(u - x, v - y) < 1).length;
    standing.push([x, y]);
    shape.setAttribute("transform", `translate(${x},${y - 12 * behind})`);
    shape.setAttribute("fill", this.scene.state(person.crew, person.machine, time).colour);
    return [x, y];
  }

  seatInRows(k, parts, seats) {
    const { role, capacity, lanes } = this.scene.equipment[k];
    const shown = parts.slice(0, MAX_DRAWN).sort((a, b) => a.machine - b.machine);
    const wanted = role ? Math.min(capacity || MAX_DRAWN, MAX_DRAWN) : Math.min(lanes.length, 6);
    const places = Math.max(wanted, shown.length);
    const rows = places > 6 ? 2 : 1;
    const columns = Math.ceil(places / rows);
    const pitch = Math.min((BOX.width - 8) / columns, lanes.length > 1 ? Infinity : 30);
    const ownCells = lanes.length === places && new Set(shown.map((part) => part.machine)).size === shown.length;
    shown.forEach((part, rank) => {
      const slot = ownCells && !role ? part.machine : rank;
      const column = role ? columns - 1 - (slot % columns) : slot % columns;
      seats.set(part.job, {
        x: this.spots[k][0] + (column - (columns - 1) / 2) * pitch * (role ? this.direction(k) : 1),
        y: this.spots[k][1] - 6 + (Math.floor(slot / columns) - (rows - 1) / 2) * 14,
        size: Math.min(1, pitch / (part.onCarrier || ["shaft", "carrier"].includes(this.shapeOf(part.job)) ? 26 : 19)),
        labelled: rows === 1 && pitch > 28,
      });
    });
  }

  seatOnBelt(k, parts, time, seats) {
    const ahead = this.scene.equipment[k].lanes.map(() => 0);
    for (const part of parts.slice(0, 5 * MAX_DRAWN)) {
      const along = this.scene.progress(k, part, ahead[part.machine]++, time) - 0.5;
      const x = this.spots[k][0] + along * (BOX.width - 20) * this.direction(k);
      seats.set(part.job, { x, y: this.spots[k][1] - 6, size: Math.max(0.4, Math.min(0.9, (part.onCarrier || this.shapeOf(part.job) === "carrier" ? 4.2 : 9) / Math.max(parts.length, 1))), upright: true });
    }
  }

  // 1 where parts flow rightward through a place, -1 where leftward.
  direction(k) {
    const links = this.scene.links.filter((link) => link.includes(k));
    return Math.sign(links.reduce((sum, [from, to]) => sum + this.spots[to][0] - this.spots[from][0], 0)) || 1;
  }

  showTransporter(k, machine, time, hanging) {
    const { group, body, label, width } = this.transporters[k][machine];
    const { from, to, share } = this.scene.position(k, machine, time);
    const anywhere = this.spots.find(Boolean);
    const [start, end] = [this.spots[from] ?? anywhere, this.spots[to] ?? anywhere];
    let [x, y] = [0, 1].map((axis) => start[axis] + share * (end[axis] - start[axis]));
    y -= TRANSPORTER_RISE;
    // Two transporters at one place fan out, so that neither hides the other.
    x += 0.45 * width * hanging.filter(([u, v]) => Math.hypot(u - x, v - y) < 1).length;
    hanging.push([start[0] + share * (end[0] - start[0]), y]);
    group.setAttribute("transform", `translate(${x},${y})`);
    paint(body, label, this.scene.state(k, machine, time), label.textContent);
    return [x, y];
  }

  shapeOf(job) {
    return this.scene.parts[job.part].shape;
  }

  showPart(job, seat, time, glide) {
    if (!this.parts.has(job)) {
      const group = addSvg(this.svg, "g", { class: "part" });
      addSvg(group, "title", {}, this.scene.parts[job.part].name);
      const carrier = addSvg(group, "path", { class: "carrier", d: SHAPES.carrier });
      const shape = addSvg(group, "path", { d: SHAPES[this.shapeOf(job)], class: this.shapeOf(job) });
      this.parts.set(job, { group, carrier, shape, label: addSvg(group, "text", { y: 17 }), x: seat.x, y: seat.y });
    }
    const part = this.parts.get(job);
    const celsius = this.scene.celsius(job, time);
    const warm = Math.abs(celsius - this.scene.heat.ambient) >= 5 && (seat.labelled || seat.carried);
    const share = seat.carried ? 1 : glide;
    part.x += share * (seat.x - part.x);
    part.y += share * (seat.y - (warm && seat.labelled ? 5 : 0) - part.y);
    part.group.setAttribute("transform", `translate(${part.x.toFixed(1)},${part.y.toFixed(1)}) scale(${seat.size})`);
    for (const each of [part.carrier, part.shape]) each.setAttribute("transform", seat.upright ? "rotate(90)" : "rotate(0)");
    part.carrier.style.display = seat.onCarrier || seat.crate ? "" : "none";
    part.shape.setAttribute("fill", this.scene.colour(celsius));
    part.label.setAttribute("y", seat.carried ? -16 : 17.5);
    part.label.textContent = seat.crate ? `${seat.crate} ×` : warm ? `${Math.round(celsius)}°` : "";
  }
}
