format: 1
name: Frozen
equipment:
  raw: {type: storage}
  M: {type: machine, power: 2 kW}
  done: {type: storage}
routes:
  part:
    - {at: raw}
    - {at: M, time: 60 s}
    - {at: done}
run: {duration: 2 h, warmup: 10 min, replications: 2}
