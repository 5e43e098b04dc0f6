groups:
  # The bench itself. While one of these fires, its verdicts may be inconclusive.
  - name: pmrbench-rig
    rules:
      - alert: PmrbenchLateSlots
        expr: increase(pmrbench_late_slots_total[5m]) > 0
        labels: {severity: warning}
        annotations:
          summary: The computer does not keep up with the air. Relieve it, or raise rig.margin.
      - alert: PmrbenchLostSamples
        expr: increase(pmrbench_overruns_total[5m]) + increase(pmrbench_underruns_total[5m]) > 0
        labels: {severity: warning}
        annotations:
          summary: The radio loses samples. Check its USB port and the computer's load.
      - alert: PmrbenchClipping
        expr: increase(pmrbench_clipped_samples_total[5m]) > 0
        labels: {severity: warning}
        annotations:
          summary: The radio clips. Add attenuation, or lower rig.rx_gain.
      - alert: PmrbenchLeadMarginLow
        expr: histogram_quantile(0.01, rate(pmrbench_lead_margin_seconds_bucket[5m])) < 0.005
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: More than 1 % of the samples are ready less than 5 ms before their deadline.

  # The handset, against the limits of EN 300 392-2.
  - name: pmrbench-handset
    rules:
      - alert: PmrbenchBurstTiming
        expr: >
          histogram_quantile(0.95, rate(pmrbench_burst_timing_error_symbols_bucket{burst=~"CB|NUB"}[5m])) > 0.25
          or histogram_quantile(0.05, rate(pmrbench_burst_timing_error_symbols_bucket{burst=~"CB|NUB"}[5m])) < -0.25
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: More than 5 % of the bursts are over a quarter symbol early, or late.
      - alert: PmrbenchFrequencyError
        expr: >
          histogram_quantile(0.95, rate(pmrbench_burst_frequency_error_hertz_bucket{burst=~"CB|NUB"}[5m])) > 100
          or histogram_quantile(0.05, rate(pmrbench_burst_frequency_error_hertz_bucket{burst=~"CB|NUB"}[5m])) < -100
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: More than 5 % of the bursts are over 100 Hz low, or high.
      - alert: PmrbenchVectorError
        expr: histogram_quantile(0.95, rate(pmrbench_burst_vector_error_rms_ratio_bucket{burst!="frame"}[5m])) > 0.1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: More than 5 % of the bursts have an RMS vector error over 0.1.
      - alert: PmrbenchBlockErrors
        expr: >
          sum without (channel) (rate(pmrbench_block_errors_total[5m]))
          / sum without (channel) (rate(pmrbench_blocks_total[5m])) > 0.05
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: More than 5 % of the blocks from handsets fail their check.
      - alert: PmrbenchPurposeFailed
        expr: pmrbench_verdicts_total{verdict=~"fail|error"} > 0
        labels: {severity: info}
        annotations:
          summary: A test purpose of this run has failed, or ended in error.
