import math

import numpy as np
import pytest
from scipy import stats

from linesim.analysis.reliability.fitting import fit_weibull, life_bound
from linesim.analysis.reliability.life_study import LifeOptions, study_life
from linesim.analysis.reliability.sample import Sample

BINS = [168, 450, 436, 510, 545, 551, 544, 504, 406, 329, 251, 175, 136, 125, 84]


def sample(failed=(), running=(), groups=()):
    return Sample.of([*((t, t, 1) for t in failed), *((t, math.inf, 1) for t in running), *groups])


def study(records, **question):
    return study_life("records", "h", records, LifeOptions(**question))


def test_grouped_failures_give_the_reference_distributions():
    distributions = study(sample(groups=[(100 * i, 100 * i + 100, n) for i, n in enumerate(BINS)])).to_dict()[
        "laws"
    ]
    assert distributions["moments"]["shape"] == pytest.approx(1.88, abs=0.005)
    assert distributions["moments"]["scale"] == pytest.approx(697, abs=0.5)
    assert distributions["weibull"]["shape"] == pytest.approx(1.865, abs=0.0005)
    assert distributions["weibull"]["scale"] == pytest.approx(696, abs=0.5)


def test_a_mix_of_exact_grouped_and_running_records_agrees_with_scipy():
    failed, running, spans = [310, 520, 640, 905], [400, 1000, 1000], [(200, 500), (450, 800)]
    shape, _, scale = stats.weibull_min.fit(
        stats.CensoredData(failed, right=running, interval=spans), 2, floc=0, scale=800
    )
    distribution = fit_weibull(sample(failed, running, [(*span, 1) for span in spans])).distribution
    assert (distribution.shape, distribution.scale) == pytest.approx((shape, scale), rel=1e-3)


def test_the_five_coils_get_the_small_sample_distribution_and_a_warning():
    found = study(sample([15901, 16779, 17530, 18333, 19459]), shape=2.5, repair="4 h")
    assert found.failure_lines() == (
        "failures:\n"
        "  between: {dist: weibull, shape: 2.5, scale: 4035.4 h, location: 14020 h}\n"
        "  repair: 4 h\n"
        "  clock: working\n"
    )
    assert "Too little data" in found.warnings[0]


def test_a_few_scattered_failures_are_promised_no_failure_free_period():
    assert study(sample([300, 700, 900, 2500, 4100])).chosen == "weibull"


def test_sudden_failures_among_wear_out_are_found():
    rng = np.random.default_rng(1)
    found = study(sample(np.minimum(1000 * rng.weibull(5, 1500), rng.exponential(3000, 1500))))
    best = found.estimates[found.chosen]
    assert (best.distribution.shape, best.distribution.scale, best.distribution.sudden) == pytest.approx(
        (5, 1000, 3000), rel=0.1
    )
    # Nearly all early failures are sudden, so the true 99 % life is 3000·ln(1/0.99).
    assert 0.8 * best.life < best.bound < 30.15


def test_pure_wear_out_keeps_the_plain_weibull_distribution():
    found = study(sample(1000 * np.random.default_rng(2).weibull(3, 200)))
    assert (found.chosen, found.warnings) == ("weibull", [])


def test_the_bound_keeps_its_confidence_with_only_four_failures():
    rng, true_life, trials = np.random.default_rng(3), math.sqrt(-math.log(0.9)), 100
    held = 0
    for _ in range(trials):
        records = sample(rng.weibull(2, 4))
        held += life_bound(records, fit_weibull(records), 0.9, 0.8, known_shape=False) < true_life
    assert stats.binomtest(held, trials, 0.8).pvalue > 0.05


def test_narrow_groups_give_the_bound_of_exact_times():
    times = 1000 * np.random.default_rng(4).weibull(2, 400)
    exact, grouped = sample(times), sample(groups=[(t * 0.999, t * 1.001, 1) for t in times])
    bounds = [life_bound(each, fit_weibull(each), 0.9, 0.95, known_shape=False) for each in (exact, grouped)]
    assert bounds[1] == pytest.approx(bounds[0], rel=0.005)


def test_one_failure_gets_a_constant_rate_with_the_chi_square_bound():
    found = study(sample([400], running=[600, 1000]))
    best = found.estimates["weibull"]
    assert (best.distribution.shape, best.distribution.scale) == pytest.approx((1, 2000), rel=1e-4)
    assert best.bound == pytest.approx(-math.log(0.99) * 2 * 2000 / stats.chi2.ppf(0.95, 2), rel=1e-4)
    assert "Too little data" in found.warnings[0]


def test_no_failures_give_no_distribution_but_a_least_mean_life():
    found = study(sample(running=[1000, 2000]))
    assert found.failure_lines() is None
    assert "exceeds 1000 h" in found.warnings[0]


@pytest.mark.parametrize(
    "records",
    [sample([500, 500, 500]), sample(groups=[(0, 100, 20)]), sample(groups=[(0, 100, 9), (100, 200, 7)])],
)
def test_records_with_no_spread_get_a_warning(records):
    assert "Too little data" in study(records).warnings[0]


def test_two_populations_in_one_file_get_a_warning():
    rng = np.random.default_rng(5)
    found = study(sample([*rng.normal(100, 5, 60), *rng.normal(1000, 50, 60)]))
    assert "misses the recorded share" in found.warnings[0]


def test_plotted_shares_lie_half_way_up_the_kaplan_meier_steps():
    times, shares = sample([10, 30, 40], running=[20]).failed_shares()
    assert list(times) == [10, 30, 40]
    assert shares == pytest.approx([0.125, 0.4375, 0.8125])
