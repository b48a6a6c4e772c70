# A system for a proxy. Usher learns the traffic and the speeds by itself.
learn: true
servers:
  - {id: a, address: "127.0.0.1:9001"}
  - {id: b, address: "127.0.0.1:9002"}
  - {id: c, address: "127.0.0.1:9003"}
  - {id: d, address: "127.0.0.1:9004"}
