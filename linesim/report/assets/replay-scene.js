// Answers what the line looked like at a given time. It knows nothing of the screen.
// The data come from report/run/replay.py: a span is [start, end, state], a visit is
// [start, end, equipment, machine] and then 1 on a carrier, and a reading is [time, °C].
"use strict";

class Scene {
  constructor(data) {
    Object.assign(this, data);
    this.idle = this.states.find((state) => state.name === "idle");
    this.moves = this.equipment.map((each) => each.lanes.map(() => []));
    for (const { visits } of this.jobs) {
      visits.forEach(([start, end, equipment, machine], k) => {
        if (this.equipment[equipment].type !== "transporter") return;
        const [from, to] = [visits[k - 1]?.[2], visits[k + 1]?.[2]];
        this.moves[equipment][machine].push({ start, end, from: from ?? to, to: to ?? from });
      });
    }
    for (const moves of this.moves.flat()) moves.sort((a, b) => a.start - b.start);
  }

  // The index of the last item that starts at or before `time`; -1 if none does.
  static latest(items, time, startOf = (item) => item[0]) {
    let [low, high] = [0, items.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (startOf(items[middle]) <= time) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }

  state(equipment, machine, time) {
    const spans = this.equipment[equipment].lanes[machine];
    const span = spans[Scene.latest(spans, time)];
    return span && time < span[1] ? this.states[span[2]] : this.idle;
  }

  // The seconds that one machine spent in these states between two times.
  secondsIn(names, equipment, machine, start, end) {
    const spans = this.equipment[equipment].lanes[machine];
    let total = 0;
    for (let k = Math.max(0, Scene.latest(spans, start)); k < spans.length && spans[k][0] < end; k++) {
      const [from, to, state] = spans[k];
      if (names.includes(this.states[state].name)) total += Math.max(0, Math.min(to, end) - Math.max(from, start));
    }
    return total;
  }

  // For each piece of equipment, the parts in it, the first to come first.
  contents(time) {
    const contents = this.equipment.map(() => []);
    for (const job of this.jobs) {
      const visit = job.visits[Scene.latest(job.visits, time)];
      if (visit && time < visit[1]) contents[visit[2]].push({ job, since: visit[0], until: visit[1], machine: visit[3], onCarrier: visit[4] === 1 });
    }
    for (const parts of contents) parts.sort((a, b) => a.since - b.since || a.until - b.until);
    return contents;
  }

  // A transporter is `share` of the way between two places. It moves only while it is working.
  position(equipment, machine, time) {
    const moves = this.moves[equipment][machine];
    const k = Scene.latest(moves, time, (move) => move.start);
    const [last, next] = [moves[k], moves[k + 1]];
    const leg = last && time < last.end ? last : {
      start: last?.end ?? 0,
      end: next?.start ?? this.length,
      from: last?.to ?? next?.from,
      to: next?.from ?? last?.to,
    };
    const worked = (until) => this.secondsIn(["working"], equipment, machine, leg.start, until);
    return { from: leg.from, to: leg.to, share: worked(time) / (worked(leg.end) || 1) };
  }

  // The same for a person, who walks only while on duty.
  whereabouts({ crew, machine, legs }, time) {
    const [start, end, from, to] = legs[Math.max(0, Scene.latest(legs, time))];
    const walked = (until) => this.secondsIn(["working"], crew, machine, start, Math.min(until, end));
    return { from, to, share: from === to ? 0 : walked(time) / (walked(end) || 1) };
  }

  // How far along its conveyor a part is, from 0 to 1, with `ahead` parts before it.
  progress(equipment, { since, until, machine }, ahead, time) {
    const { transit, capacity, accumulating } = this.equipment[equipment];
    const stops = accumulating ? ["down", "off"] : ["down", "off", "blocked"];
    const riding = (end) => end - since - this.secondsIn(stops, equipment, machine, since, end);
    // A part that was aboard before the replay began has already come the rest of the way, or queues at the end.
    const rest = transit - riding(until);
    const travelled = riding(time) + (since > 0 ? 0 : rest < 0 && accumulating ? transit : Math.max(0, rest));
    return Math.max(0, Math.min(travelled / transit, 1 - ahead / capacity));
  }

  // Between two readings a part warms evenly, or decays towards the shop's temperature.
  celsius({ heat: readings }, time) {
    const { ambient } = this.heat;
    const k = Scene.latest(readings, time);
    if (k < 0) return ambient;
    if (k === readings.length - 1) return readings[k][1];
    const share = (time - readings[k][0]) / (readings[k + 1][0] - readings[k][0]);
    const [before, after] = [readings[k][1] - ambient, readings[k + 1][1] - ambient];
    const ratio = after / before;
    return ambient + (ratio > 0 && ratio < 1 ? before * ratio ** share : before + share * (after - before));
  }

  colour(celsius) {
    const { ambient, lowest, highest, hot, cold } = this.heat;
    const [scale, extreme] = celsius < ambient ? [cold, lowest] : [hot, highest];
    const place = (scale.length - 1) * Math.min(1, (celsius - ambient) / (extreme - ambient || 1));
    const k = Math.min(Math.floor(place), scale.length - 2);
    const channel = (colour, at) => parseInt(colour.slice(at, at + 2), 16);
    const mixed = [1, 3, 5].map((at) => channel(scale[k], at) * (k + 1 - place) + channel(scale[k + 1], at) * (place - k));
    return `rgb(${mixed.map(Math.round)})`;
  }

  // An early time that makes a good first picture: many parts, a hot one, and no transporter between places.
  bestStartTime() {
    const reach = Math.min(this.length, Math.max(3 * this.cycle, this.finishes[0] ?? 0));
    const score = (time) => {
      const contents = this.contents(time);
      const heat = Math.max(0, ...contents.flat().map(({ job }) => Math.abs(this.celsius(job, time) - this.heat.ambient)));
      const inTheWay = this.moves.some((machines, k) => machines.some((moves, machine) => moves.length && this.position(k, machine, time).share % 1 > 0.1));
      return contents.filter((parts) => parts.length).length + heat / (this.heat.highest - this.heat.lowest || 1) - inTheWay;
    };
    const times = Array.from({ length: 40 }, (_, k) => (reach * k) / 40);
    const scores = times.map(score);
    return times[scores.indexOf(Math.max(...scores))];
  }

  finished(time) {
    return Scene.latest(this.finishes, time, (finish) => finish) + 1;
  }

  finishedAt(equipment, time) {
    return this.jobs.filter(({ visits }) => visits.at(-1)[2] === equipment && visits.at(-1)[0] <= time).length;
  }
}
