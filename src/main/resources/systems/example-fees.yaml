# Two equal servers, one of them dear. Usher spills over to it only when the wait is worth the fee.
# Ties go to the cheap one, as in the 2016 paper. That matters to plain rules, which ignore fees.
arrivals: {type: poisson, rate: 0.8}
jobSize: {type: deterministic, value: 1}
servers:
  - {id: primary, fee: 1}
  - {id: secondary, fee: 4}
cost: {delay: waiting}
policy: {type: fpi, basis: {type: round-robin}, ties: first}
