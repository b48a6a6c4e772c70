# A balancer that knows only how many jobs each server holds. One server is three times as fast as the other.
observe: counts
arrivals: {type: poisson, rate: 3}
jobSize: {type: exponential, mean: 1}
servers: [{id: fast, speed: 3}, {id: slow}]
policy: {type: optimal}
