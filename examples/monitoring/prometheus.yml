scrape_configs:
  - job_name: usher
    scrape_interval: 5s
    metrics_path: /actuator/prometheus
    static_configs:
      # In docker-compose.yml, Usher shares nginx's address.
      - targets: ["nginx:8080"]
