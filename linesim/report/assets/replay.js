// The replay's controls and key: play, pause, speed and the time slider.
const startReplay = (() => {
  "use strict";

  const SPEEDS = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 5000];
  const SECONDS_A_CYCLE = 12; // on screen, at the speed that it starts with
  const NARROW = 640;
  const DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

  // A line without a calendar has no days of the week, only the time since it started.
  function clockText(seconds, weekdays) {
    const time = new Date(1000 * Math.floor(seconds % 86400)).toISOString().slice(11, 19);
    return weekdays ? `${DAYS[Math.floor(seconds / 86400) % 7]} ${time}` : Math.floor(seconds / 3600) + time.slice(2);
  }

  function addKey(key, scene) {
    const entry = (...children) => key.appendChild(document.createElement("span")).append(...children);
    const swatch = (background, className = "") => {
      const element = Object.assign(document.createElement("i"), { className });
      element.style.background = background;
      return element;
    };
    const used = new Set(scene.equipment.flatMap((each) => each.lanes.flat().map((span) => scene.states[span[2]])));
    for (const state of scene.states) if (used.has(state) || state === scene.idle) entry(swatch(state.colour), state.name);
    if (scene.bottleneck !== null) entry(Object.assign(document.createElement("span"), { className: "bottleneck" }), "bottleneck");
    for (const [shape, d] of Object.entries(SHAPES)) {
      const names = scene.parts.filter((part) => part.shape === shape).map((part) => part.name);
      if (!names.length) continue;
      const icon = addSvg(key, "svg", { class: "part", viewBox: "-13 -9 26 18" });
      addSvg(icon, "path", { d, class: shape, fill: scene.colour(scene.heat.ambient) });
      entry(icon, names.slice(0, 6).join(", ") + (names.length > 6 ? ", …" : ""));
    }
    const { lowest, highest } = scene.heat;
    if (highest - lowest < 1) return;
    const stops = Array.from({ length: 21 }, (_, k) => scene.colour(lowest + ((highest - lowest) * k) / 20));
    entry(`${Math.round(lowest)} °C`, swatch(`linear-gradient(to right, ${stops})`, "scale"), `${Math.round(highest)} °C`);
  }

  // Nothing is drawn until `showOn` is given a floor.
  function start(figure, scene) {
    const [button, slider, clock, speed, key] = [".play", ".slider", ".clock", ".speed", ".key"].map((part) => figure.querySelector(part));
    const last = Math.max(0, scene.length - 0.02); // at the very end every span has closed
    let floor;
    let time = 0;
    let frame = null; // while it plays, the request for the next frame

    function show(at, glide = 1) {
      slider.value = time = Math.min(at, last);
      floor.show(time, glide);
      clock.value = `${clockText(scene.clock + time, scene.weekdays)} · ${scene.finished(time)} finished`;
    }

    function showOn(another) {
      floor = another;
      show(time);
    }

    function play(before = performance.now()) {
      button.textContent = "Pause";
      frame = requestAnimationFrame((now) => {
        const elapsed = Math.min(Math.max(now - before, 0) / 1000, 0.25); // a hidden tab gets no frames
        show(time + elapsed * speed.value, Math.min(1, elapsed * 14));
        if (time < last) play(now);
        else pause();
      });
    }

    function pause() {
      cancelAnimationFrame(frame);
      frame = null;
      button.textContent = "Play";
      show(time);
    }

    const pace = scene.cycle / SECONDS_A_CYCLE;
    const first = SPEEDS.findLast((each) => each <= 1.4 * pace) ?? 1;
    speed.append(...SPEEDS.map((each) => new Option(`${each}×`, each, false, each === first)));
    slider.max = last;
    slider.addEventListener("input", () => show(slider.valueAsNumber));
    button.addEventListener("click", () => {
      if (frame !== null) return pause();
      if (time >= last) show(0);
      play();
    });
    addKey(key, scene);
    time = scene.bestStartTime();
    return { showOn, play, pause };
  }

  function setUpInReport(figure) {
    const scene = new Scene(JSON.parse(figure.querySelector("script").textContent));
    const [replay, container] = [start(figure, scene), figure.querySelector(".floor")];
    const phone = matchMedia(`screen and (max-width: ${NARROW}px)`);
    const layOut = () => {
      container.replaceChildren();
      replay.showOn(new Floor(container, scene, Floor.spotsOf(scene, scene.plans[Number(phone.matches)])));
    };
    phone.addEventListener("change", layOut);
    layOut();
  }

  document.querySelectorAll("figure.replay").forEach(setUpInReport);
  return start;
})();
