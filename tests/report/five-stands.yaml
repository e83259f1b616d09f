# Sixteen short moves of one crane in each cycle. The times are illustrative.
format: 1
name: Five stands
joints:
  gear-seat: {outer: gear, inner: shaft}
  sleeve-seat: {outer: sleeve, inner: shaft}
  bearing-1: {outer: bearing, inner: shaft}
  bearing-2: {outer: bearing, inner: shaft}
  coupling-seat: {outer: coupling, inner: shaft}
equipment:
  crane: {type: transporter, loaded: 9 s, empty: 5 s}
  shafts: {type: storage}
  gears: {type: storage}
  sleeves: {type: storage}
  bearings: {type: storage}
  couplings: {type: storage}
  big-heater: {type: heater, power: 18 kW}
  small-heater: {type: heater, power: 9 kW}
  stand-1: {type: stand}
  stand-2: {type: stand}
  stand-3: {type: stand}
  stand-4: {type: stand}
  stand-5: {type: stand}
  finished: {type: storage}
routes:
  shaft:
    - {at: shafts}
    - {at: stand-1, via: crane, join: gear-seat, time: 70 s}
    - {at: stand-2, via: crane, join: sleeve-seat, time: 30 s}
    - {at: stand-3, via: crane, join: bearing-1, time: 25 s}
    - {at: stand-4, via: crane, join: bearing-2, time: 35 s}
    - {at: stand-5, via: crane, join: coupling-seat, time: 50 s}
    - {at: finished, via: crane}
  gear: [{at: gears}, {at: big-heater, via: crane, time: 100 s}, {at: stand-1, via: crane}]
  sleeve: [{at: sleeves}, {at: small-heater, via: crane, time: 30 s}, {at: stand-2, via: crane}]
  bearing: [{at: bearings}, {at: small-heater, via: crane, time: 40 s}, {at: [stand-3, stand-4], via: crane}]
  coupling: [{at: couplings}, {at: big-heater, via: crane, time: 70 s}, {at: stand-5, via: crane}]
run: {duration: 8 h, warmup: 1 h, replications: 1}
