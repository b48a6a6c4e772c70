# The experiments that the papers command runs. Each figure is a mean cost, divided by that of `over` if it is given.
experiments:
  - title: "2016: fees 1 and 4, size 1, rate 0.8. Mean cost"
    system:
      arrivals: {type: poisson, rate: 0.8}
      jobSize: 1
      servers: [{id: a, fee: 1}, {id: b, fee: 4}]
      cost: {delay: waiting}
      policy: {type: lwl, ties: first}
    policies:
      - {name: "lwl", published: "2.20"}
      - {name: "myopic", published: "2.12"}
      - {name: "fpi(random, optimize)", published: "1.92"}
      - {name: "fpi(random)", published: "1.91"}
      - {name: "fpi(round-robin)", published: "1.88"}
  - title: "2016: sizes 1 or 91, exponential holding costs, load 0.9. Over lwl"
    system:
      arrivals: {type: poisson, rate: 0.18}
      jobSize: {type: discrete, values: [1, 91], probabilities: [0.9, 0.1]}
      servers: [{id: a}, {id: b}]
      cost: {delay: waiting, holdingCost: {type: exponential, mean: 1}}
    over: lwl
    policies:
      - {name: "lwl"}
      - {name: "fpi(round-robin)", published: "1"}
      - {name: "fpi(round-robin, linearBeyond: 90)", published: "under 0.5", policy: {type: fpi, basis: {type: round-robin}, linearBeyond: 90}}
  - title: "2016: LCFS, size 1, load 0.8. Over round-robin"
    system:
      arrivals: {type: poisson, rate: 1.6}
      jobSize: 1
      servers: [{id: a, discipline: lcfs}, {id: b, discipline: lcfs}]
    over: round-robin
    policies:
      - {name: "fpi(round-robin)", published: "best"}
      - {name: "fpi(random)", published: "second"}
      - {name: "jsq", published: "= fpi(random)"}
      - {name: "lwl", published: "1"}
      - {name: "round-robin"}
  - title: "2016: LCFS, size 1, exponential holding costs, load 0.8. Over round-robin"
    system:
      arrivals: {type: poisson, rate: 1.6}
      jobSize: 1
      servers: [{id: a, discipline: lcfs}, {id: b, discipline: lcfs}]
      cost: {holdingCost: {type: exponential, mean: 1}}
    over: round-robin
    policies:
      - {name: "fpi(round-robin)", published: "best"}
      - {name: "fpi(random)", published: "a close second"}
      - {name: "jsq", published: "well behind"}
      - {name: "lwl", published: "1"}
      - {name: "round-robin"}
  - title: "2016: LCFS, sizes 0.5 or 5.5, load 0.8. Over round-robin"
    system:
      arrivals: {type: poisson, rate: 1.6}
      jobSize: {type: discrete, values: [0.5, 5.5], probabilities: [0.9, 0.1]}
      servers: [{id: a, discipline: lcfs}, {id: b, discipline: lcfs}]
    over: round-robin
    policies:
      - {name: "fpi(round-robin)", published: "best"}
      - {name: "fpi(random)", published: "second"}
      - {name: "jsq", published: "= fpi(random)"}
      - {name: "lwl", published: "poor at high load"}
      - {name: "round-robin"}
  - title: "2016: LCFS, sizes 0.5 or 5.5, exponential holding costs, load 0.8. Over round-robin"
    system:
      arrivals: {type: poisson, rate: 1.6}
      jobSize: {type: discrete, values: [0.5, 5.5], probabilities: [0.9, 0.1]}
      servers: [{id: a, discipline: lcfs}, {id: b, discipline: lcfs}]
      cost: {holdingCost: {type: exponential, mean: 1}}
    over: round-robin
    policies:
      - {name: "fpi(round-robin)", published: "best"}
      - {name: "fpi(random)", published: "a close second"}
      - {name: "jsq", published: "well behind"}
      - {name: "lwl"}
      - {name: "round-robin"}
  - title: "2012: FCFS, uniform sizes, load 0.95. Over size-intervals"
    system:
      arrivals: {type: poisson, rate: 1.9}
      jobSize: {type: uniform, min: 0, max: 2}
      servers: [{id: a}, {id: b}]
    over: size-intervals
    policies:
      - {name: "fpi(size-intervals)", published: "about 0.6 near load 1", policy: {type: fpi, basis: {type: size-intervals}}}
      - {name: "fpi(size-intervals, switchRoles)", published: "about 0.6 near load 1"}
      - {name: "size-intervals", policy: {type: size-intervals}}
  - title: "2012: FCFS, exponential sizes, load 0.95. Over size-intervals"
    system:
      arrivals: {type: poisson, rate: 1.9}
      jobSize: {type: exponential, mean: 1}
      servers: [{id: a}, {id: b}]
    over: size-intervals
    policies:
      - {name: "fpi(size-intervals)", published: "about 0.6 near load 1", policy: {type: fpi, basis: {type: size-intervals}}}
      - {name: "fpi(size-intervals, switchRoles)", published: "about 0.6 near load 1"}
      - {name: "size-intervals", policy: {type: size-intervals}}
  - title: "2012: FCFS, Pareto(3) sizes, load 0.95. Over size-intervals"
    system:
      arrivals: {type: poisson, rate: 1.9}
      jobSize: {type: pareto, shape: 3, scale: 2}
      servers: [{id: a}, {id: b}]
    over: size-intervals
    policies:
      - {name: "fpi(size-intervals)", published: "about 0.6 near load 1", policy: {type: fpi, basis: {type: size-intervals}}}
      - {name: "fpi(size-intervals, switchRoles)", published: "about 0.6 near load 1"}
      - {name: "size-intervals", policy: {type: size-intervals}}
  - title: "2012: FCFS, independent uniform sizes, load 0.95. Over min-effort"
    system:
      arrivals: {type: poisson, rate: 2.85}
      jobSize: {type: uniform, min: 0, max: 2}
      servers: [{id: a, discipline: fcfs}, {id: b, discipline: fcfs}]
      sizePerServer: independent
    over: min-effort
    policies:
      - {name: "fpi(min-effort)", published: "0.5 to 0.75"}
      - {name: "min-effort"}
  - title: "2012: FCFS, independent exponential sizes, load 0.95. Over min-effort"
    system:
      arrivals: {type: poisson, rate: 3.8}
      jobSize: {type: exponential, mean: 1}
      servers: [{id: a, discipline: fcfs}, {id: b, discipline: fcfs}]
      sizePerServer: independent
    over: min-effort
    policies:
      - {name: "fpi(min-effort)", published: "0.5 to 0.75"}
      - {name: "min-effort"}
  - title: "2012: FCFS, independent Pareto(2) sizes, load 0.95. Over min-effort"
    system:
      arrivals: {type: poisson, rate: 5.7}
      jobSize: {type: pareto, shape: 2, scale: 1}
      servers: [{id: a, discipline: fcfs}, {id: b, discipline: fcfs}]
      sizePerServer: independent
    over: min-effort
    policies:
      - {name: "fpi(min-effort)", published: "0.5 to 0.75"}
      - {name: "min-effort"}
  - title: "2012: LCFS, independent uniform sizes, load 0.95. Over min-effort"
    system:
      arrivals: {type: poisson, rate: 2.85}
      jobSize: {type: uniform, min: 0, max: 2}
      servers: [{id: a, discipline: lcfs}, {id: b, discipline: lcfs}]
      sizePerServer: independent
    over: min-effort
    policies:
      - {name: "fpi(min-effort)", published: "0.5 to 0.75"}
      - {name: "min-effort"}
  - title: "2012: LCFS, independent exponential sizes, load 0.95. Over min-effort"
    system:
      arrivals: {type: poisson, rate: 3.8}
      jobSize: {type: exponential, mean: 1}
      servers: [{id: a, discipline: lcfs}, {id: b, discipline: lcfs}]
      sizePerServer: independent
    over: min-effort
    policies:
      - {name: "fpi(min-effort)", published: "0.5 to 0.75"}
      - {name: "min-effort"}
  - title: "2012: LCFS, independent Pareto(2) sizes, load 0.95. Over min-effort"
    system:
      arrivals: {type: poisson, rate: 5.7}
      jobSize: {type: pareto, shape: 2, scale: 1}
      servers: [{id: a, discipline: lcfs}, {id: b, discipline: lcfs}]
      sizePerServer: independent
    over: min-effort
    policies:
      - {name: "fpi(min-effort)", published: "0.5 to 0.75"}
      - {name: "min-effort"}
  - title: "2012: SRPT, independent uniform sizes, load 0.95. Over min-effort"
    system:
      arrivals: {type: poisson, rate: 2.85}
      jobSize: {type: uniform, min: 0, max: 2}
      servers: [{id: a, discipline: srpt}, {id: b, discipline: srpt}]
      sizePerServer: independent
    over: min-effort
    policies:
      - {name: "fpi(min-effort)", published: "0.75 to 0.8"}
      - {name: "min-effort"}
  - title: "2012: SRPT, independent exponential sizes, load 0.95. Over min-effort"
    system:
      arrivals: {type: poisson, rate: 3.8}
      jobSize: {type: exponential, mean: 1}
      servers: [{id: a, discipline: srpt}, {id: b, discipline: srpt}]
      sizePerServer: independent
    over: min-effort
    policies:
      - {name: "fpi(min-effort)", published: "0.75 to 0.8"}
      - {name: "min-effort"}
  - title: "2012: SRPT, independent Pareto(2) sizes, load 0.95. Over min-effort"
    system:
      arrivals: {type: poisson, rate: 5.7}
      jobSize: {type: pareto, shape: 2, scale: 1}
      servers: [{id: a, discipline: srpt}, {id: b, discipline: srpt}]
      sizePerServer: independent
    over: min-effort
    policies:
      - {name: "fpi(min-effort)", published: "0.75 to 0.8"}
      - {name: "min-effort"}
  - title: "2012: SRPT, exponential sizes, load 0.5. Over a shared queue"
    system:
      arrivals: {type: poisson, rate: 1.0}
      jobSize: {type: exponential, mean: 1}
      servers: [{id: a, discipline: srpt}, {id: b, discipline: srpt}]
    over: shared-queue
    policies:
      - {name: "fpi(random)", published: "about 1.05 or less"}
      - {name: "jsq", published: "behind fpi"}
      - {name: "lwl", published: "behind fpi"}
      - {name: "shared-queue"}
  - title: "2012: SRPT, exponential sizes, load 0.8. Over a shared queue"
    system:
      arrivals: {type: poisson, rate: 1.6}
      jobSize: {type: exponential, mean: 1}
      servers: [{id: a, discipline: srpt}, {id: b, discipline: srpt}]
    over: shared-queue
    policies:
      - {name: "fpi(random)", published: "about 1.05 or less"}
      - {name: "jsq", published: "behind fpi"}
      - {name: "lwl", published: "behind fpi"}
      - {name: "shared-queue"}
  - title: "2012: SRPT, exponential sizes, load 0.9. Over a shared queue"
    system:
      arrivals: {type: poisson, rate: 1.8}
      jobSize: {type: exponential, mean: 1}
      servers: [{id: a, discipline: srpt}, {id: b, discipline: srpt}]
    over: shared-queue
    policies:
      - {name: "fpi(random)", published: "about 1.05 or less"}
      - {name: "jsq", published: "behind fpi"}
      - {name: "lwl", published: "behind fpi"}
      - {name: "shared-queue"}
  - title: "D/M/1: periodic arrivals, speeds 2, 1, 1, load 0.9. Mean cost"
    system:
      arrivals: {type: periodic, interval: 0.277777778}
      jobSize: {type: exponential, mean: 1}
      observe: counts
      servers: [{id: a, speed: 2}, {id: b}, {id: c}]
      cost: {holdingCost: {type: uniform, min: 0, max: 2}}
      policy: {type: sed, ties: first}
    policies:
      - {name: "sed"}
      - {name: "jsq"}
      - {name: "fpi(round-robin)", published: "ahead of sed and jsq"}
      - {name: "optimal"}
  - title: "D/M/1: the same at load 0.3. Mean cost"
    system:
      arrivals: {type: periodic, interval: 0.833333333}
      jobSize: {type: exponential, mean: 1}
      observe: counts
      servers: [{id: a, speed: 2}, {id: b}, {id: c}]
      cost: {holdingCost: {type: uniform, min: 0, max: 2}}
      policy: {type: sed, ties: first}
    policies:
      - {name: "sed"}
      - {name: "jsq"}
      - {name: "fpi(round-robin)", published: "behind sed and jsq"}
      - {name: "optimal"}
