import numpy as np

from surehaul.proof.staircase import Staircase


def test_it_agrees_with_a_look_at_every_point():
    for seed in range(100):
        stairs, seen = Staircase(), []
        for point in map(tuple, np.random.default_rng(seed).integers(0, 7, (15, 2)).tolist()):
            beaten = any(x <= point[0] and height >= point[1] for x, height in seen)
            assert bool(stairs.add(*point, point[1])) != beaten
            seen.append(point)
            for reach in range(7):
                heights = [height for x, height in seen if x <= reach]
                assert stairs.highest(reach) == max(heights, default=None)
