# Alerts for Kiln. Name this file under rule_files in prometheus.yml.
groups:
  - name: kiln
    rules:
      - alert: KilnStoreDown
        expr: kiln_store_up == 0
        for: 1m
      - alert: KilnDiskFull
        expr: kiln_errors_total{code="store_full"} unless kiln_errors_total{code="store_full"} offset 10m
          or increase(kiln_errors_total{code="store_full"}[10m]) > 0
      - alert: KilnOverloaded
        expr: rate(kiln_errors_total{code="busy"}[5m]) > 0.1
        for: 10m
      - alert: KilnGridFailing
        expr: sum(rate(kiln_errors_total{code=~"grid_error|grid_timeout"}[5m])) > 0.1
        for: 10m
      - alert: KilnPublishingStuck
        expr: kiln_publications_queued > 0 unless on (instance) increase(kiln_publications_total{outcome="ok"}[15m]) > 0
        for: 15m
      - alert: KilnHousekeepingFailing
        expr: increase(kiln_housekeeping_failures_total[10m]) > 0
        for: 30m
