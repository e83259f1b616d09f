"""`linesim check`."""

from linesim.cli import options


def command(
    file: options.ScenarioFile, settings: options.Settings = None, as_json: options.AsJson = False
) -> None:
    """Check a scenario, and estimate its capacity, heating times and bottleneck without a full run."""
    from linesim.analysis.results.capacity import estimate_capacity, try_programs
    from linesim.engine import plan_line
    from linesim.report.check.terminal import check_summary
    from linesim.scenario import load

    plan = plan_line(load(file, settings or ()))
    try_programs(plan)
    capacity = estimate_capacity(plan)
    if as_json:
        options.print_json(capacity.to_dict())
    else:
        options.show(check_summary(capacity))
    options.warn(capacity.warnings)
