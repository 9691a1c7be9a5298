# The paper's experiments at full size. config/README.md explains every key.
output_dir: results
seeds: [0, 1, 2, 3, 4]
baselines: [wave_ksvd, low_rank, ica, ica_spatial, dmd, eemd, pca]

solver:
  algorithm: fast
  boundary: dirichlet
  tol: 1e-3

line:
  simulation:
    n_positions: 500
    n_times: 4000
    dt: 4e-9
    centre_frequency: 1e7
    bandwidth: 1e7
    reflection: 0.8
    noise_variance: 0
    segments:
      - {length: 0.4, speed: 1e6, impedance: 50, attenuation: 0.1}
      - {length: 0.6, speed: 2.5e5, impedance: 200, attenuation: 0.1}
  n_columns: 30
  gamma: [50, 500, 5000]  # the first is the main setting
  lam: [0.6]  # likewise
  convergence:
    lam: [0.6, 1.6, 3.7, 5]
    gain: 4  # this line's largest singular value is 2.07, and no column survives a λ above it

line_map:
  speeds: [5e5, 1e6, 4e6]
  impedance_ratios: [1, 2, 4]
  lam: [0.6, 0.3, 1.2]

sparse_line:
  n_positions: 100
  sensor_step: 10
  lengths: [0.4, 0.1, 0.5]
  window: [0.45, 0.55]
  speeds: [1e6, 4e6]
  gamma: [50, 5, 500]
  lam: 0.02
  max_wavenumber: 31.4

string:
  n_positions: 1000
  n_times: 4000
  duration: 1
  max_modes: 30
  scenarios:
    undamped_low_noise: {damping: none, noise_variance: 0.1, n_modes: 10}
    undamped_high_noise: {damping: none, noise_variance: 10, n_modes: 10}
    time_damped_no_noise: {damping: time, noise_variance: 0, n_modes: 10}
    time_damped_low_noise: {damping: time, noise_variance: 0.1, n_modes: 10}
    time_damped_high_noise: {damping: time, noise_variance: 10, n_modes: 10}
    space_damped: {damping: space, noise_variance: 10, n_modes: 10}
    space_damped_six_modes: {damping: space, noise_variance: 10, n_modes: 6}
  compare:
    - undamped_low_noise
    - undamped_high_noise
    - time_damped_low_noise
    - time_damped_high_noise
    - space_damped
  settings:
    - {gamma: 1e9, lam: 200}  # the paper's
    - {gamma: 1e9, lam: 1000}  # λ clear of the noise
    - {gamma: 1e4, lam: 1000}  # and a band wide enough for a shape that decays
  supplement_settings:
    - {gamma: 1e7, lam: 2200}
    - {gamma: 0, lam: 2592}

mode_error:
  gamma: [1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12]
  lam:
    undamped_low_noise:
      [200, 300, 400, 500, 600, 700, 800, 900, 1000, 1100, 1400, 1800, 2000, 2100, 2200]
    time_damped_low_noise:
      [200, 300, 400, 500, 600, 700, 800, 900, 1000, 1100, 1400, 1800, 2000, 2100, 2200]
    undamped_high_noise:
      [200, 300, 400, 500, 600, 700, 800, 900, 1000, 1100, 1400, 1800, 2000, 2100, 2200,
       2300, 2500, 2700, 3000, 3200]

# The paper's tables match these settings, and not its stated ones: see docs/reproduction.md.
inferred:
  noise_factor: 100
  duration: 4
  suggested_by: [1e1, 1e3, 1e5, 1e7]
  check: {seeds: [101], gamma: [1e2, 1e4, 1e6, 1e8]}

membrane: {n_x: 100, n_y: 80, n_times: 2000, n_modes: 12, snr_db: 0}

beam:
  ends: [[clamped, free], [free, free]]
  n_positions: 50
  n_times: 2000
  n_modes: 6
  snr_db: 0

# Vary anything: see docs/sweeps.md. Any list of numbers may be a range, as in {log: [1, 1e4, 5]}.
sweeps:
  line_entropy:
    data: line
    vary:
      gamma: [5, 50, 500, 5000]
      lam: [0.45, 0.6, 0.9, 1.2]

# Your own methods, such as `mine: my_methods.py:decompose`, for the sweeps and `baselines`.
methods: {}

# Your own files: see config/datasets.md.
datasets: {}
