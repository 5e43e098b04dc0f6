# Scrapes a bench that runs with --listen 9464.
global:
  scrape_interval: 5s
  evaluation_interval: 5s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: pmrbench
    static_configs:
      - targets: ["127.0.0.1:9464"]
    # A bench on any other address demands its PMRBENCH_TOKEN:
    # authorization:
    #   credentials_file: /etc/prometheus/pmrbench.token
