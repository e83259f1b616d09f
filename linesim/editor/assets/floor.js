// The editor's floor. It draws with the replay's Floor, and adds choosing, moving, panning and zooming.
// The plan comes from views/floor.py. Positions are metres with y upward; spots are pixels with y downward.

const MARGIN = [84, 62];
const LARGEST_FIT = 1.25;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

// The floor at rest: each box shows its type and its load.
class StillFloor extends Floor {
  constructor(container, plan, spots) {
    const index = new Map(plan.equipment.map(({ name }, k) => [name, k]));
    const equipment = plan.equipment.map(({ name, type, cells }) => ({
      name,
      type: type === "crew" ? "people" : type, // an icon stands for the people
      lanes: Array(type === "transporter" ? 1 : cells).fill([]),
    }));
    const scene = { equipment, links: [], people: [], cell: [0, 0] };
    super(container, scene, spots.map((spot, k) => (equipment[k].type === "transporter" ? null : spot)));
    const onRoute = new Set(plan.route.map(String));
    for (const link of plan.links) {
      const arrow = this.addLink(...link.map((name) => spots[index.get(name)]));
      arrow?.classList.toggle("on-route", onRoute.has(String(link)));
      if (arrow) this.svg.prepend(arrow);
    }
    this.groups = plan.equipment.map((each, k) => this.dress(each, k, spots[k]));
  }

  dress(each, k, spot) {
    const { group, width = BOX.width } = this.places[k] ?? this.transporters[k][0];
    const height = this.places[k] ? BOX.height : 26;
    if (this.places[k]) this.dressPlace(each, this.places[k]);
    else this.dressTransporter(each, this.transporters[k][0], spot);
    if (each.bottleneck) {
      addHalo(group, width, height, this.places[k] ? 5 : 16);
      addSvg(group, "text", { class: "bottleneck", y: -height / 2 - 8 }, "bottleneck");
    }
    addSvg(group, "rect", { class: "ring", x: -width / 2 - 1, y: -height / 2 - 1, width: width + 2, height: height + 2, rx: this.places[k] ? 3 : 14 });
    if (each.stops?.length) this.addBadge(group, -width / 2, -height / 2, each.stops.join(", "), "stop");
    if (each.wrong) this.addBadge(group, width / 2, -height / 2, "!", "wrong");
    group.classList.toggle("selected", Boolean(each.selected));
    return group;
  }

  dressPlace({ icon, status, load, count }, { group, cells, level, status: words }) {
    for (const cell of cells) cell.setAttribute("fill", "#eceef0");
    level.setAttribute("width", BOX.width * Math.min(1, load ?? 0));
    words.textContent = status;
    const shown = Math.min(count, 3);
    for (let n = 0; n < shown; n++) addSvg(group, "text", { class: "icon", x: 26 * (n - (shown - 1) / 2) - 12 * (count > 3), y: 5 }, icon);
    if (count > 3) addSvg(group, "text", { class: "status", x: 36, y: -2 }, `×${count}`);
  }

  dressTransporter({ icon, status, load, count }, { group, body, hook }, spot) {
    group.setAttribute("transform", `translate(${spot})`);
    body.setAttribute("fill", "#eceef0");
    addSvg(group, "text", { class: "icon small", x: hook, y: 8 }, icon);
    addSvg(group, "text", { class: "status", y: 28 }, load !== undefined && count > 1 ? `${count} ×, ${status}` : status);
  }

  addBadge(group, x, y, words, kind) {
    const width = 11 + 7 * words.length;
    addSvg(group, "rect", { class: `badge ${kind}`, x: x - width / 2, y: y - 9, width, height: 18, rx: 9 });
    addSvg(group, "text", { class: "badge", x, y: y + 4 }, words);
  }
}

export default {
  template: `
    <div class="replay editor-floor" :class="{ editable, stale: plan.stale, drawing: plan.drawing, playing: replay }">
      <div class="floor" ref="floor" @pointerdown="grab" @pointermove="drag" @pointerup="release" @pointercancel="release"
        @wheel="wheel" @keydown="key" @dragover.prevent @drop.prevent="drop"></div>
      <template v-if="editable">
        <div class="banner" v-if="plan.drawing" role="status">
          <span>{{ plan.drawing }}</span><button type="button" @click="$emit('finish')">Done</button>
        </div>
        <p class="empty" v-if="!plan.equipment.length">Drag equipment here from the palette above.<br>A line starts and ends with a storage.</p>
        <div class="tools">
          <button type="button" class="wide" v-if="plan.playable && !replay && !plan.drawing" @click="$emit('replay')">▶ Replay</button>
          <button type="button" aria-label="Zoom out" title="Zoom out" @click="zoom(0.8)">−</button>
          <button type="button" aria-label="Zoom in" title="Zoom in" @click="zoom(1.25)">+</button>
          <button type="button" class="wide" @click="fit">Fit</button>
        </div>
        <div class="player" v-if="replay" ref="player">
          <div class="controls">
            <button type="button" class="play">Play</button>
            <input type="range" class="slider" min="0" step="any" value="0" aria-label="Time">
            <output class="clock"></output>
            <label>Speed <select class="speed"></select></label>
            <button type="button" @click="stop">Stop</button>
          </div>
          <div class="key"></div>
        </div>
      </template>
    </div>`,
  props: { plan: Object, editable: Boolean },
  emits: ["choose", "nothing", "finish", "add", "move", "rename", "duplicate", "remove", "replay"],
  data: () => ({ replay: false }),

  mounted() {
    this.view = { x: -MARGIN[0], y: -MARGIN[1], zoom: 1.1 };
    this.isFitted = true; // until the user pans, zooms or places something
    this.moved = new Map(); // positions that the server has not confirmed yet
    this.draw();
    this.observer = new ResizeObserver(() => (this.isFitted || !this.spots().every(this.isInView) ? this.fit() : this.look()));
    this.observer.observe(this.$refs.floor);
  },

  unmounted() {
    this.observer.disconnect();
    this.player?.pause();
  },

  watch: {
    plan(plan, old) {
      if (this.replay && plan.playable && !plan.drawing && this.layoutOf(plan) === this.layoutOf(old)) return;
      for (const { name, position } of plan.equipment) if (String(this.moved.get(name)) === String(position)) this.moved.delete(name);
      const hasMoved = this.layoutOf(plan) !== this.layoutOf(old);
      if (hasMoved && !this.held) this.moved.clear();
      this.stop();
      if (hasMoved && !this.spots().every(this.isInView)) this.fit();
    },
  },

  methods: {
    layoutOf: (plan) => JSON.stringify(plan.equipment.map(({ name, position }) => [name, position])),

    positionOf(name) {
      return this.moved.get(name) ?? this.plan.equipment.find((each) => each.name === name).position;
    },

    isFixed(name) {
      return this.plan.equipment.some((each) => each.name === name && !each.movable);
    },

    spots() {
      const { scale, equipment } = this.plan;
      return equipment.map(({ name, position }) => this.moved.get(name) ?? position).map(([x, y]) => [x * scale, -y * scale]);
    },

    draw() {
      const container = this.$refs.floor;
      const focused = container.contains(document.activeElement) && document.activeElement.dataset.name;
      container.replaceChildren();
      const { groups } = new StillFloor(container, this.plan, this.spots());
      this.look();
      if (!this.editable) return;
      container.firstChild.setAttribute("role", "group");
      this.plan.equipment.forEach(({ name, status, wrong }, k) => {
        const label = `${name}, ${status}${wrong ? ", has an error" : ""}`;
        for (const [key, value] of Object.entries({ tabindex: 0, role: "button", "aria-label": label, "data-name": name })) groups[k].setAttribute(key, value);
        if (name === focused) groups[k].focus({ preventScroll: true });
      });
    },

    look() {
      const { floor } = this.$refs;
      const { x, y, zoom } = this.view;
      floor.firstChild.setAttribute("viewBox", `${x} ${y} ${floor.clientWidth / zoom} ${floor.clientHeight / zoom}`);
      floor.firstChild.removeAttribute("style");
      const grid = 2 * this.plan.step * this.plan.scale * zoom;
      Object.assign(floor.style, { backgroundSize: `${grid}px ${grid}px`, backgroundPosition: `${-x * zoom - grid / 2}px ${-y * zoom - grid / 2}px` });
    },

    fit() {
      const spots = this.spots();
      const size = [this.$refs.floor.clientWidth, this.$refs.floor.clientHeight];
      this.isFitted = true;
      if (spots.length && size[0]) {
        const [low, high] = [Math.min, Math.max].map((end) => [0, 1].map((axis) => end(...spots.map((spot) => spot[axis]))));
        const zoom = Math.min(LARGEST_FIT, ...size.map((room, axis) => room / (high[axis] - low[axis] + 2 * MARGIN[axis])));
        const [x, y] = size.map((room, axis) => (low[axis] + high[axis] - room / zoom) / 2);
        this.view = { x, y, zoom };
      }
      this.look();
    },

    isInView([x, y]) {
      const { clientWidth, clientHeight } = this.$refs.floor;
      const [u, v] = [(x - this.view.x) * this.view.zoom, (y - this.view.y) * this.view.zoom];
      return u > 30 && v > 20 && u < clientWidth - 30 && v < clientHeight - 20;
    },

    zoom(factor, [u, v] = [this.$refs.floor.clientWidth / 2, this.$refs.floor.clientHeight / 2]) {
      const { x, y, zoom: before } = this.view;
      const zoom = Math.min(3, Math.max(0.05, before * factor));
      this.view = { x: x + u / before - u / zoom, y: y + v / before - v / zoom, zoom };
      this.isFitted = false;
      this.look();
    },

    pointOf({ clientX, clientY }) {
      const { left, top } = this.$refs.floor.getBoundingClientRect();
      return [clientX - left, clientY - top];
    },

    wheel(event) {
      if (!this.editable) return;
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY / 600), this.pointOf(event));
    },

    onGrid(position) {
      return position.map((metres) => Number((Math.round(metres / this.plan.step) * this.plan.step).toFixed(2)));
    },

    drop(event) {
      const kind = event.dataTransfer.getData("application/x-linesim-equipment");
      const [u, v] = this.pointOf(event);
      const { x, y, zoom } = this.view;
      this.isFitted = false;
      if (kind) this.$emit("add", kind, this.onGrid([(x + u / zoom) / this.plan.scale, -(y + v / zoom) / this.plan.scale]));
    },

    grab(event) {
      if (!this.editable || event.button) return;
      const name = event.target.closest("[data-name]")?.dataset.name;
      this.held = { name, from: this.pointOf(event), view: this.view, position: name && this.positionOf(name) };
      this.$refs.floor.setPointerCapture(event.pointerId);
    },

    drag(event) {
      if (!this.held || this.isFixed(this.held.name)) return;
      const { name, from, view, position } = this.held;
      const [dx, dy] = this.pointOf(event).map((now, axis) => (now - from[axis]) / view.zoom);
      if (!(this.held.isDragged ||= Math.hypot(dx, dy) * view.zoom > 5)) return;
      this.isFitted = false;
      if (name) {
        this.moved.set(name, this.onGrid([position[0] + dx / this.plan.scale, position[1] - dy / this.plan.scale]));
        this.draw();
      } else {
        this.view = { ...view, x: view.x - dx, y: view.y - dy };
        this.look();
      }
    },

    release() {
      const { name, isDragged } = this.held ?? { isDragged: true };
      this.held = null;
      if (name && isDragged) this.$emit("move", name, this.positionOf(name));
      else if (name) this.$emit("choose", name);
      else if (!isDragged) this.replay ? this.stop() : this.$emit("nothing");
    },

    key(event) {
      const { name } = event.target.dataset;
      const withControl = event.ctrlKey || event.metaKey;
      const action = withControl ? { d: "duplicate" }[event.key] : { Enter: "choose", " ": "choose", F2: "rename", Delete: "remove", Backspace: "remove" }[event.key];
      if (!name || !(action || ARROWS[event.key])) return;
      event.preventDefault();
      if (event.key === "Enter" && !this.plan.drawing) focusField();
      if (action) return this.$emit(action, name);
      if (this.isFixed(name)) return;
      const metres = this.plan.step * (event.shiftKey ? 4 : 1);
      this.moved.set(name, this.onGrid(this.positionOf(name).map((now, axis) => now + metres * ARROWS[event.key][axis])));
      this.draw();
      this.$emit("move", name, this.positionOf(name));
    },

    async play(data) {
      const scene = new Scene(data);
      const spots = new Map(this.spots().map((spot, k) => [this.plan.equipment[k].name, spot]));
      this.replay = true;
      await this.$nextTick();
      this.$refs.floor.replaceChildren();
      this.player = startReplay(this.$refs.player, scene);
      this.player.showOn(new Floor(this.$refs.floor, scene, scene.equipment.map(({ name, type }) => (type === "transporter" ? null : spots.get(name)))));
      this.look();
      this.player.play();
    },

    stop() {
      this.player?.pause();
      this.player = null;
      this.replay = false;
      this.draw();
    },
  },
};
