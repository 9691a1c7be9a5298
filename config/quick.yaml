# Every rule of the full build on small fields, to check an installation or a change.
# Its numbers and verdicts say nothing about the paper.
output_dir: results/quick
seeds: [0, 1]

line:
  simulation: {n_positions: 100, n_times: 400, dt: 2e-8, centre_frequency: 3e6, bandwidth: 3e6}
  n_columns: 8
  gamma: [50, 5000]
  lam: 0.2
  convergence: {lam: [0.6, 1.6]}

line_map:
  speeds: [1e6]
  impedance_ratios: [1, 4]
  lam: [0.2, 0.4]

sparse_line:
  speeds: [1e6]
  gamma: [50]

membrane: {n_x: 20, n_y: 16, n_times: 1500, n_modes: 4}

string:
  n_positions: 100
  n_times: 400
  compare: [time_damped_high_noise, space_damped]
  settings:
    - {gamma: 1e6, lam: 100}
    - {gamma: 1e1, lam: 100}
  supplement_settings:
    - {gamma: 1e4, lam: 200}
    - {gamma: 0, lam: 200}

mode_error:
  gamma: [1e1, 1e6]
  lam:
    undamped_low_noise: [100, 200]
    time_damped_low_noise: [100, 200]
    undamped_high_noise: [30, 200]

inferred:
  noise_factor: 4
  duration: 2

beam: {ends: [[clamped, free]], n_positions: 30, n_times: 400, n_modes: 3}

sweeps:
  line_entropy:
    vary: {gamma: [50, 5000], lam: [0.2, 0.4]}
