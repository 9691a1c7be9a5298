"""Turn the config into trials."""

from wavefactor.studies.trials import BaselineTrial, Field, FitTrial, Label
from wavefactor.studies.workflow.config import Config

MAP_BASELINES = ("pca", "ica", "ica_spatial")
TIME_DAMPED_EXAMPLES = ("time_damped_high_noise", "time_damped_no_noise")
SPACE_DAMPED_EXAMPLES = ("space_damped", "space_damped_six_modes")
SUPPLEMENT_EXAMPLE = "undamped_high_noise"


def string_field(config: Config, scenario: str, seed: int | None = None) -> Field:
    string = config["string"]
    return {
        "n_positions": string["n_positions"],
        "n_times": string["n_times"],
        "seed": config["seeds"][0] if seed is None else seed,
        **string["scenarios"][scenario],
    }


def line_field(config: Config) -> Field:
    return {**config["line"]["simulation"], "seed": config["seeds"][0]}


def grid_fits(config: Config, scenario: str, gamma: float) -> list[FitTrial]:
    """One row of a γ × λ table."""
    settings = [{"gamma": gamma, "lam": lam} for lam in config["mode_error"]["lam"][scenario]]
    return [_string_fit(config, scenario, settings)]


def comparison_fits(config: Config, seed: int) -> list[FitTrial]:
    string = config["string"]
    return [_string_fit(config, name, string["settings"], seed) for name in string["compare"]]


def comparison_baselines(config: Config, seed: int) -> list[BaselineTrial]:
    return [
        _string_baselines(config, name, config["baselines"], seed)
        for name in config["string"]["compare"]
    ]


def example_fits(config: Config) -> list[FitTrial]:
    """The fits that the string's figures draw."""
    settings = config["string"]["settings"]
    return [
        *(_string_fit(config, name, settings[:1]) for name in TIME_DAMPED_EXAMPLES),
        *(_string_fit(config, name, settings) for name in SPACE_DAMPED_EXAMPLES),
        _string_fit(config, SUPPLEMENT_EXAMPLE, config["string"]["supplement_settings"]),
    ]


def example_baselines(config: Config) -> list[BaselineTrial]:
    return [
        *(_string_baselines(config, name, ["low_rank"]) for name in TIME_DAMPED_EXAMPLES),
        *(_string_baselines(config, name, config["baselines"]) for name in SPACE_DAMPED_EXAMPLES),
    ]


def line_fits(config: Config) -> list[FitTrial]:
    """Each γ, the main one first, and then low-rank factorization (γ = 0)."""
    line = config["line"]
    return [_line_fit(config, 1.0, [(gamma, line["lam"]) for gamma in [*line["gamma"], 0.0]])]


def convergence_fits(config: Config) -> list[FitTrial]:
    gamma, study = config["line"]["gamma"][0], config["line"]["convergence"]
    return [_line_fit(config, study["gain"], [(gamma, lam) for lam in study["lam"]])]


def line_baselines(config: Config) -> list[BaselineTrial]:
    return [
        BaselineTrial(
            label={},
            field=line_field(config),
            methods=config["baselines"],
            n_modes=config["line"]["n_columns"],
        )
    ]


def map_fits(config: Config, speed: float) -> list[FitTrial]:
    settings = [(config["line"]["gamma"][0], lam) for lam in config["line_map"]["lam"]]
    return [
        FitTrial(label=label, field=field, settings=settings, options=config["solver"])
        for label, field in _map_lines(config, speed)
    ]


def map_baselines(config: Config, speed: float) -> list[BaselineTrial]:
    n_modes = config["line"]["n_columns"]
    return [
        BaselineTrial(label=label, field=field, methods=list(MAP_BASELINES), n_modes=n_modes)
        for label, field in _map_lines(config, speed)
    ]


def sparse_fits(config: Config) -> list[FitTrial]:
    """The three-segment line and its uniform control at each speed, low-rank (γ = 0) included."""
    sparse, line = config["sparse_line"], line_field(config)
    settings = [(gamma, sparse["lam"]) for gamma in [*sparse["gamma"], 0.0]]
    options = config["solver"] | {
        "dx": sum(sparse["lengths"]) / sparse["n_positions"],
        "max_wavenumber": sparse["max_wavenumber"],
    }
    trials = []
    for speed in sparse["speeds"]:
        outer, inner, *_ = _at_speed(line["segments"], speed)
        for layout, middle in (("three_segment", inner), ("uniform", outer)):
            materials = zip((outer, middle, outer), sparse["lengths"], strict=True)
            segments = [material | {"length": length} for material, length in materials]
            trials.append(
                FitTrial(
                    label={"layout": layout, "speed": speed},
                    field=line | {"n_positions": sparse["n_positions"], "segments": segments},
                    settings=settings,
                    options=options,
                )
            )
    return trials


def _line_fit(config: Config, gain: float, settings: list[tuple[float, float]]) -> FitTrial:
    field = line_field(config) | {"gain": gain}
    return FitTrial(label={"gain": gain}, field=field, settings=settings, options=config["solver"])


def _string_fit(
    config: Config, scenario: str, settings: list[dict[str, float]], seed: int | None = None
) -> FitTrial:
    return FitTrial(
        label={"scenario": scenario},
        field=string_field(config, scenario, seed),
        settings=[(setting["gamma"], setting["lam"]) for setting in settings],
        options=config["solver"] | {"max_modes": config["string"]["max_modes"]},
    )


def _string_baselines(
    config: Config, scenario: str, methods: list[str], seed: int | None = None
) -> BaselineTrial:
    field = string_field(config, scenario, seed)
    return BaselineTrial(
        label={"scenario": scenario}, field=field, methods=methods, n_modes=field["n_modes"]
    )


def _map_lines(config: Config, speed: float) -> list[tuple[Label, Field]]:
    line = line_field(config)
    first, second, *rest = _at_speed(line["segments"], speed)
    return [
        (
            {"speed": speed, "impedance_ratio": ratio},
            line | {"segments": [first, second | {"impedance": ratio * first["impedance"]}, *rest]},
        )
        for ratio in config["line_map"]["impedance_ratios"]
    ]


def _at_speed(segments: list[dict[str, float]], speed: float) -> list[dict[str, float]]:
    """Give the first segment this speed, and keep the ratios between the speeds."""
    factor = speed / segments[0]["speed"]
    return [segment | {"speed": segment["speed"] * factor} for segment in segments]
