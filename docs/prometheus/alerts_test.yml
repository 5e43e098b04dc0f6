# promtool test rules alerts_test.yml
# Each alert fires for the benches that are at fault, and not for the one called good.
rule_files: [alerts.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'pmrbench_late_slots_total{instance="good"}', values: '3+0x10'}
      - {series: 'pmrbench_late_slots_total{instance="bad"}', values: '0+1x10'}
    alert_rule_test:
      - eval_time: 9m
        alertname: PmrbenchLateSlots
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad}
            exp_annotations: {summary: "The computer does not keep up with the air. Relieve it, or raise rig.margin."}
  - interval: 1m
    input_series:
      - {series: 'pmrbench_overruns_total{instance="good"}', values: '0+0x10'}
      - {series: 'pmrbench_underruns_total{instance="good"}', values: '0+0x10'}
      - {series: 'pmrbench_overruns_total{instance="rx"}', values: '0+1x10'}
      - {series: 'pmrbench_underruns_total{instance="rx"}', values: '0+0x10'}
      - {series: 'pmrbench_overruns_total{instance="tx"}', values: '0+0x10'}
      - {series: 'pmrbench_underruns_total{instance="tx"}', values: '0+1x10'}
    alert_rule_test:
      - eval_time: 9m
        alertname: PmrbenchLostSamples
        exp_alerts:
          - exp_labels: {severity: warning, instance: rx}
            exp_annotations: {summary: "The radio loses samples. Check its USB port and the computer's load."}
          - exp_labels: {severity: warning, instance: tx}
            exp_annotations: {summary: "The radio loses samples. Check its USB port and the computer's load."}
  - interval: 1m
    input_series:
      - {series: 'pmrbench_clipped_samples_total{instance="good"}', values: '0+0x10'}
      - {series: 'pmrbench_clipped_samples_total{instance="bad"}', values: '0+9x10'}
    alert_rule_test:
      - eval_time: 9m
        alertname: PmrbenchClipping
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad}
            exp_annotations: {summary: "The radio clips. Add attenuation, or lower rig.rx_gain."}
  - interval: 1m
    input_series:
      - {series: 'pmrbench_lead_margin_seconds_bucket{instance="good",le="0.005"}', values: '0+5x10'}
      - {series: 'pmrbench_lead_margin_seconds_bucket{instance="good",le="0.03"}', values: '0+1000x10'}
      - {series: 'pmrbench_lead_margin_seconds_bucket{instance="good",le="+Inf"}', values: '0+1000x10'}
      - {series: 'pmrbench_lead_margin_seconds_bucket{instance="bad",le="0.005"}', values: '0+20x10'}
      - {series: 'pmrbench_lead_margin_seconds_bucket{instance="bad",le="0.03"}', values: '0+1000x10'}
      - {series: 'pmrbench_lead_margin_seconds_bucket{instance="bad",le="+Inf"}', values: '0+1000x10'}
    alert_rule_test:
      - eval_time: 9m
        alertname: PmrbenchLeadMarginLow
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad}
            exp_annotations: {summary: "More than 1 % of the samples are ready less than 5 ms before their deadline."}
  - interval: 1m
    input_series:
      - {series: 'pmrbench_burst_timing_error_symbols_bucket{instance="good",burst="CB",le="-0.5"}', values: '0+0x10'}
      - {series: 'pmrbench_burst_timing_error_symbols_bucket{instance="good",burst="CB",le="-0.25"}', values: '0+4x10'}
      - {series: 'pmrbench_burst_timing_error_symbols_bucket{instance="good",burst="CB",le="0.25"}', values: '0+96x10'}
      - {series: 'pmrbench_burst_timing_error_symbols_bucket{instance="good",burst="CB",le="0.5"}', values: '0+100x10'}
      - {series: 'pmrbench_burst_timing_error_symbols_bucket{instance="good",burst="CB",le="+Inf"}', values: '0+100x10'}
      - {series: 'pmrbench_burst_timing_error_symbols_bucket{instance="low",burst="CB",le="-0.5"}', values: '0+0x10'}
      - {series: 'pmrbench_burst_timing_error_symbols_bucket{instance="low",burst="CB",le="-0.25"}', values: '0+6x10'}
      - {series: 'pmrbench_burst_timing_error_symbols_bucket{instance="low",burst="CB",le="0.25"}', values: '0+100x10'}
      - {series: 'pmrbench_burst_timing_error_symbols_bucket{instance="low",burst="CB",le="0.5"}', values: '0+100x10'}
      - {series: 'pmrbench_burst_timing_error_symbols_bucket{instance="low",burst="CB",le="+Inf"}', values: '0+100x10'}
      - {series: 'pmrbench_burst_timing_error_symbols_bucket{instance="high",burst="CB",le="-0.5"}', values: '0+0x10'}
      - {series: 'pmrbench_burst_timing_error_symbols_bucket{instance="high",burst="CB",le="-0.25"}', values: '0+0x10'}
      - {series: 'pmrbench_burst_timing_error_symbols_bucket{instance="high",burst="CB",le="0.25"}', values: '0+94x10'}
      - {series: 'pmrbench_burst_timing_error_symbols_bucket{instance="high",burst="CB",le="0.5"}', values: '0+100x10'}
      - {series: 'pmrbench_burst_timing_error_symbols_bucket{instance="high",burst="CB",le="+Inf"}', values: '0+100x10'}
    alert_rule_test:
      - eval_time: 9m
        alertname: PmrbenchBurstTiming
        exp_alerts:
          - exp_labels: {severity: warning, instance: low, burst: CB}
            exp_annotations: {summary: "More than 5 % of the bursts are over a quarter symbol early, or late."}
          - exp_labels: {severity: warning, instance: high, burst: CB}
            exp_annotations: {summary: "More than 5 % of the bursts are over a quarter symbol early, or late."}
  - interval: 1m
    input_series:
      - {series: 'pmrbench_burst_frequency_error_hertz_bucket{instance="good",burst="CB",le="-200"}', values: '0+0x10'}
      - {series: 'pmrbench_burst_frequency_error_hertz_bucket{instance="good",burst="CB",le="-100"}', values: '0+4x10'}
      - {series: 'pmrbench_burst_frequency_error_hertz_bucket{instance="good",burst="CB",le="100"}', values: '0+96x10'}
      - {series: 'pmrbench_burst_frequency_error_hertz_bucket{instance="good",burst="CB",le="200"}', values: '0+100x10'}
      - {series: 'pmrbench_burst_frequency_error_hertz_bucket{instance="good",burst="CB",le="+Inf"}', values: '0+100x10'}
      - {series: 'pmrbench_burst_frequency_error_hertz_bucket{instance="low",burst="CB",le="-200"}', values: '0+0x10'}
      - {series: 'pmrbench_burst_frequency_error_hertz_bucket{instance="low",burst="CB",le="-100"}', values: '0+6x10'}
      - {series: 'pmrbench_burst_frequency_error_hertz_bucket{instance="low",burst="CB",le="100"}', values: '0+100x10'}
      - {series: 'pmrbench_burst_frequency_error_hertz_bucket{instance="low",burst="CB",le="200"}', values: '0+100x10'}
      - {series: 'pmrbench_burst_frequency_error_hertz_bucket{instance="low",burst="CB",le="+Inf"}', values: '0+100x10'}
      - {series: 'pmrbench_burst_frequency_error_hertz_bucket{instance="high",burst="CB",le="-200"}', values: '0+0x10'}
      - {series: 'pmrbench_burst_frequency_error_hertz_bucket{instance="high",burst="CB",le="-100"}', values: '0+0x10'}
      - {series: 'pmrbench_burst_frequency_error_hertz_bucket{instance="high",burst="CB",le="100"}', values: '0+94x10'}
      - {series: 'pmrbench_burst_frequency_error_hertz_bucket{instance="high",burst="CB",le="200"}', values: '0+100x10'}
      - {series: 'pmrbench_burst_frequency_error_hertz_bucket{instance="high",burst="CB",le="+Inf"}', values: '0+100x10'}
    alert_rule_test:
      - eval_time: 9m
        alertname: PmrbenchFrequencyError
        exp_alerts:
          - exp_labels: {severity: warning, instance: low, burst: CB}
            exp_annotations: {summary: "More than 5 % of the bursts are over 100 Hz low, or high."}
          - exp_labels: {severity: warning, instance: high, burst: CB}
            exp_annotations: {summary: "More than 5 % of the bursts are over 100 Hz low, or high."}
  - interval: 1m
    input_series:
      - {series: 'pmrbench_burst_vector_error_rms_ratio_bucket{instance="good",burst="CB",le="0.1"}', values: '0+96x10'}
      - {series: 'pmrbench_burst_vector_error_rms_ratio_bucket{instance="good",burst="CB",le="0.15"}', values: '0+100x10'}
      - {series: 'pmrbench_burst_vector_error_rms_ratio_bucket{instance="good",burst="CB",le="+Inf"}', values: '0+100x10'}
      - {series: 'pmrbench_burst_vector_error_rms_ratio_bucket{instance="bad",burst="CB",le="0.1"}', values: '0+94x10'}
      - {series: 'pmrbench_burst_vector_error_rms_ratio_bucket{instance="bad",burst="CB",le="0.15"}', values: '0+100x10'}
      - {series: 'pmrbench_burst_vector_error_rms_ratio_bucket{instance="bad",burst="CB",le="+Inf"}', values: '0+100x10'}
    alert_rule_test:
      - eval_time: 9m
        alertname: PmrbenchVectorError
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad, burst: CB}
            exp_annotations: {summary: "More than 5 % of the bursts have an RMS vector error over 0.1."}
  - interval: 1m
    input_series:
      - {series: 'pmrbench_blocks_total{instance="good",channel="SCH/F"}', values: '0+100x10'}
      - {series: 'pmrbench_block_errors_total{instance="good",channel="SCH/F"}', values: '0+4x10'}
      - {series: 'pmrbench_blocks_total{instance="bad",channel="SCH/F"}', values: '0+100x10'}
      - {series: 'pmrbench_block_errors_total{instance="bad",channel="SCH/F"}', values: '0+6x10'}
    alert_rule_test:
      - eval_time: 9m
        alertname: PmrbenchBlockErrors
        exp_alerts:
          - exp_labels: {severity: warning, instance: bad}
            exp_annotations: {summary: "More than 5 % of the blocks from handsets fail their check."}
  - interval: 1m
    input_series:
      - {series: 'pmrbench_verdicts_total{instance="good",verdict="pass"}', values: '0+1x10'}
      - {series: 'pmrbench_verdicts_total{instance="good",verdict="fail"}', values: '0+0x10'}
      - {series: 'pmrbench_verdicts_total{instance="bad",verdict="fail"}', values: '1+0x10'}
    alert_rule_test:
      - eval_time: 9m
        alertname: PmrbenchPurposeFailed
        exp_alerts:
          - exp_labels: {severity: info, instance: bad, verdict: fail}
            exp_annotations: {summary: "A test purpose of this run has failed, or ended in error."}
