# Stators are shrunk into aluminium housings on a pallet loop. All figures are illustrative.
#
#   linesim run stator-line.yaml --open
#   linesim sweep stator-line.yaml --vary equipment.pallets.count=4,8,12,16,20 --vary equipment.press.count=1,2
format: 1
name: Stator line

parts:
  stator: {shape: shaft, diameter: 150 mm, bore: 90 mm, length: 80 mm, material: steel}
  housing: {shape: ring, bore: 150 mm, outer: 170 mm, length: 120 mm, material: aluminium}

joints:
  seat: {outer: housing, inner: stator, fit: H7/s6}

calendar:
  shifts:
    - {days: mon-fri, from: "06:00", to: "14:00", breaks: [{from: "10:00", to: "10:30"}]}
    - {days: mon-fri, from: "14:00", to: "22:00", breaks: [{from: "18:00", to: "18:30"}]}
  at_stop: finish

equipment:
  stators: {type: storage}
  loading:
    type: machine
    failures: {availability: 95%, mttr: 5 min}
  belt: {type: conveyor, length: 3 m, speed: 0.2 m/s, pitch: 0.5 m, power: 0.2 kW}
  press:
    type: stand
    power: 2 kW
    failures: {availability: 95%, mttr: 8 min}
  tunnel:
    type: conveyor
    length: 8 m
    speed: 0.05 m/s
    pitch: 0.5 m
    power: 1.5 kW
    air: {heat_transfer: 120 W/m2K}
  leak-test:
    type: machine
    power: 0.5 kW
    failures: {availability: 95%, mttr: 5 min}
  repair-bench: {type: machine}
  unloading:
    type: machine
    failures: {availability: 95%, mttr: 5 min}
  return-belt: {type: conveyor, length: 12 m, speed: 0.2 m/s, pitch: 0.5 m, power: 0.3 kW}
  finished: {type: storage}

  housings: {type: storage}
  forklift: {type: transporter, loaded: 2 min, empty: 2 min}
  crate-rack: {type: storage, capacity: 48}
  heater:
    type: heater
    power: 15 kW
    failures: {availability: 95%, mttr: 8 min}

  pallets: {type: carrier, count: 20, return: [{at: return-belt}]}
  operator: {type: crew, walk: 4 s}

routes:
  stator:
    - {at: stators}
    - {at: loading, time: 8 s, operator: operator, take: pallets}
    - {at: belt}
    - {at: press, join: seat, time: 25 s}
    - {at: tunnel, cool_to: 40 °C}
    - name: test
      at: leak-test
      time: 28 s
      rework:
        share: 3%
        through: [{at: repair-bench, time: {dist: lognormal, mean: 2 min, sd: 1 min}, operator: operator}]
        to: test
    - {at: unloading, time: 8 s, operator: operator, free: pallets}
    - {at: finished}
  housing:
    - {at: housings}
    - {at: crate-rack, via: forklift, batch: 24}
    - {at: heater}
    - {at: press}

run: {duration: 24 h, warmup: 8 h}
