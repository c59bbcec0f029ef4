"""What a listener hears of a solve."""

from netfort.optimise import tally
from tests.optimise.cases import random_study, solve


def test_every_plan_is_counted_and_a_search_tells_its_gap():
    heard = []
    tally.listen(heard.append)
    try:
        solve(random_study(1, size=30, protection="whole"), [("joint", e) for e in (0.9, 0.7, 0.6)])
    finally:
        tally.listen(None)
    plans = [(done, total, gap) for done, total, noun, gap in heard if noun == "plans"]
    assert sorted({done for done, _, _ in plans}) == [0, 1, 2, 3]
    assert plans[-1] == (3, 3, None)
    assert any(gap is not None for _, _, gap in plans)
