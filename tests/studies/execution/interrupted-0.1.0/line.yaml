format: 1
name: Interrupted
equipment:
  raw: {type: storage}
  M1: {type: machine, power: 2 kW}
  B1: {type: storage, capacity: 1}
  M2: {type: machine}
  done: {type: storage}
routes:
  part:
    - {at: raw}
    - {at: M1, time: {dist: empirical, file: times.csv, unit: s}}
    - {at: B1}
    - {at: M2, time: {dist: exponential, mean: 60 s}}
    - {at: done}
run: {duration: 1 h, replications: 3}
