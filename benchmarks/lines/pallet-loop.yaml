# Six pallets go round three machines. One operator walks between loading and unloading.
name: Pallet loop

equipment:
  blanks: {type: storage}
  loading: {type: machine}
  before: {type: storage, capacity: 3}
  lathe: {type: machine}
  after: {type: storage, capacity: 3}
  unloading: {type: machine}
  finished: {type: storage}
  pallets: {type: carrier, count: 6, return: 60 s}
  operator: {type: crew, walk: 5 s}

routes:
  part:
    - {at: blanks}
    - {at: loading, time: {dist: exponential, mean: 20 s}, operator: operator, take: pallets}
    - {at: before}
    - {at: lathe, time: {dist: exponential, mean: 50 s}}
    - {at: after}
    - {at: unloading, time: {dist: exponential, mean: 20 s}, operator: operator, free: pallets}
    - {at: finished}
