# Many short jobs and a few huge ones. Usher keeps some queues short for the short jobs.
arrivals: {type: poisson, rate: 4}
jobSize: {type: bounded-pareto, shape: 1.2, min: 0.2, max: 50}
servers: [{id: a}, {id: b}, {id: c}, {id: d}]
policy: {type: fpi, basis: {type: size-intervals, switchRoles: true}}
