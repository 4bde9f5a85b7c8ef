from tests.checks.population import CAUSAL, NOT_CAUSAL, verdicts

CASES = 220


def share(counts, verdict):
    return sum(count for (_, found), count in counts.items() if found == verdict) / CASES


def test_causal_cases_seldom_fail_and_mostly_pass_outright():
    counts = verdicts(CAUSAL, CASES, seed=0)
    assert share(counts, "fail") <= 0.01 and share(counts, "pass") >= 0.9


def test_cases_that_are_not_causal_fail():
    assert share(verdicts(NOT_CAUSAL, CASES, seed=0, only="causality"), "fail") >= 0.95
