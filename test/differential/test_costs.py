"""The judgement of costs, on made-up times."""
import itertools

from test.differential.costs import Loss, confirmed_loss


def clock(auto, in_memory):
    times = {"auto": itertools.cycle(auto), "in_memory": itertools.cycle(in_memory)}
    return lambda strategy: next(times[strategy])


def test_a_steady_loss_is_found_with_its_best_times():
    assert confirmed_loss(clock(auto=[0.040, 0.026], in_memory=[0.010, 0.012])) == Loss(auto=0.026, oracle=0.010)


def test_twice_the_time_and_the_slack_are_allowed():
    assert confirmed_loss(clock(auto=[0.024], in_memory=[0.010])) is None


def test_a_slow_spell_is_no_finding():
    assert confirmed_loss(clock(auto=[0.5, 0.5, 0.5, 0.002], in_memory=[0.001])) is None
