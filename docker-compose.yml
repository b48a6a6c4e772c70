# nginx on :8000, Usher on :8080 and Prometheus on :9090, with four demo backends of speeds 4, 2, 1 and 1.
# Usher and the backends join nginx's network, as the containers of a pod do, and so reach each other on loopback.
version: "3.8"

x-backend: &backend
  image: eclipse-temurin:17-jdk
  network_mode: service:nginx
  volumes: ["./examples/demo:/demo:ro"]
  entrypoint: [java, -Xmx64m, /demo/Backend.java]

services:
  nginx:
    image: nginx:1.27
    command: [nginx, -p, /tmp, -c, /etc/usher/nginx.conf]
    volumes: ["./examples/proxies/nginx.conf:/etc/usher/nginx.conf:ro"]
    ports: ["127.0.0.1:8000:8000", "127.0.0.1:8080:8080"]

  usher:
    build: .
    network_mode: service:nginx
    command: [--usher.systems-dir=/systems]
    environment: {JAVA_TOOL_OPTIONS: -Xmx128m}
    volumes: ["./examples/web.yaml:/systems/web.yaml:ro"]

  backend-a: {<<: *backend, command: ["9001", "4"]}
  backend-b: {<<: *backend, command: ["9002", "2"]}
  backend-c: {<<: *backend, command: ["9003", "1"]}
  backend-d: {<<: *backend, command: ["9004", "1"]}

  prometheus:
    image: prom/prometheus:v2.53.0
    volumes: ["./examples/monitoring/prometheus.yml:/etc/prometheus/prometheus.yml:ro"]
    ports: ["127.0.0.1:9090:9090"]
