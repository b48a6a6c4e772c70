# Three ways to backends that can be scaled: docker compose up --scale backend=6
# :8001 and :8002 are each an nginx with an Usher in its network, as in a pod.
# :8003 is a plain Caddy whose upstream is Usher's relay. The three Ushers share their jobs through Redis.
# The first Usher's console is at http://localhost:8080/#token=example, and Prometheus is on :9090.
version: "3.8"

x-nginx: &nginx
  image: nginx:1.27
  command: [nginx, -p, /tmp, -c, /etc/usher/nginx.conf]
  volumes: ["./examples/fleet/nginx.conf:/etc/usher/nginx.conf:ro"]

x-usher: &usher
  build: .
  command: [--usher.systems-dir=/systems, "--usher.redis=redis://redis:6379"]
  environment: {USHER_TOKEN: example, JAVA_TOOL_OPTIONS: -Xmx128m}
  volumes: ["./examples/fleet/web.yaml:/systems/web.yaml:ro"]

services:
  nginx-1: {<<: *nginx, ports: ["127.0.0.1:8001:8000", "127.0.0.1:8080:8080"]}
  usher-1: {<<: *usher, network_mode: "service:nginx-1"}
  nginx-2: {<<: *nginx, ports: ["127.0.0.1:8002:8000"]}
  usher-2: {<<: *usher, network_mode: "service:nginx-2"}

  caddy:
    image: caddy:2
    command: [caddy, reverse-proxy, --from, ":8000", --to, "relay:8000"]
    ports: ["127.0.0.1:8003:8000"]
  relay:
    <<: *usher
    environment: {USHER_TOKEN: example, JAVA_TOOL_OPTIONS: -Xmx128m, USHER_RELAYS_WEB_LISTEN: "0.0.0.0:8000"}
    # Requests have 30 s to finish.
    stop_grace_period: 35s

  redis:
    image: redis:7

  backend:
    image: eclipse-temurin:17-jdk
    volumes: ["./examples/demo:/demo:ro"]
    command: [java, -Xmx64m, /demo/Backend.java, "9000", "1", 0.0.0.0]
    deploy: {replicas: 4}

  prometheus:
    image: prom/prometheus:v2.53.0
    volumes: ["./examples/monitoring:/etc/prometheus:ro"]
    ports: ["127.0.0.1:9090:9090"]
