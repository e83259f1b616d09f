# A small random line with physics, whose names would be markup or formulas if they were not kept as text.
format: 1
name: "</script><b>line</b> & [red]"

parts:
  "<i>shaft": {shape: shaft, diameter: 100 mm, length: 400 mm}
  "</text>ring": {shape: ring, bore: 100 mm, outer: 140 mm, length: 100 mm}

joints:
  "<b>seat": {outer: "</text>ring", inner: "<i>shaft", fit: H8/u8, strategy: actual_fit}

equipment:
  shafts: {type: storage}
  rings: {type: storage}
  "<b>heater": {type: heater, power: 10 kW}
  "=SUM(A1)": {type: transporter, loaded: 12 s, empty: 8 s, power: 1 kW}
  "</script>": {type: stand}
  rack: {type: storage, capacity: 3}
  "[red]": {type: machine}
  done: {type: storage}

routes:
  "<i>shaft":
    - {at: shafts}
    - {at: "</script>", via: "=SUM(A1)", join: "<b>seat", time: 10 s}
    - {at: rack, via: "=SUM(A1)"}
    - {at: "[red]", time: {dist: exponential, mean: 90 s}}
    - {at: done}
  "</text>ring":
    - {at: rings}
    - {at: "<b>heater", via: "=SUM(A1)"}
    - {at: "</script>", via: "=SUM(A1)"}

costs: {currency: EUR, electricity_per_kwh: 0.2}

run: {duration: 3 h, warmup: 30 min, replications: 3, seed: 1}
