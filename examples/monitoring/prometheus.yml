global: {scrape_interval: 5s, evaluation_interval: 5s}
rule_files: [alerts.yml]
scrape_configs:
  - job_name: usher
    metrics_path: /actuator/prometheus
    static_configs:
      # In docker-compose.yml, two of the Ushers share their nginx's address.
      - targets: ["nginx-1:8080", "nginx-2:8080", "relay:8080"]
