# A system for a proxy. Usher learns the traffic, the speeds and the workers by itself,
# and holds each request at the proxy until a worker is free.
learn: true
hold: true
servers:
  - {id: a, address: "127.0.0.1:9001"}
  - {id: b, address: "127.0.0.1:9002"}
  - {id: c, address: "127.0.0.1:9003"}
  - {id: d, address: "127.0.0.1:9004"}
