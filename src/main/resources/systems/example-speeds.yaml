# One fast server and two slow ones at load 0.8, on the most regular rotation for their speeds.
arrivals: {type: poisson, rate: 3.2}
jobSize: {type: lognormal, mean: 1, cv: 1.5}
servers:
  - {id: large, speed: 2}
  - {id: small-1}
  - {id: small-2}
policy: {type: fpi, basis: {type: round-robin, weights: [2, 1, 1]}}
