# Three rooms, each with one appointment every 15 minutes. Moving a patient costs as much as 20 minutes of waiting.
observe: counts
arrivals: {type: booked, interval: 15}
jobSize: {type: exponential, mean: 12}
servers: [{id: room-1}, {id: room-2}, {id: room-3}]
cost: {delay: waiting, transferPenalty: 20}
policy: {type: fpi, basis: {type: round-robin}}
