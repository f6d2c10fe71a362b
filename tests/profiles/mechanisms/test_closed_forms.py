"""Each mechanism's mathematics against the property that defines it, at seeded sizes."""

import math

import numpy as np
import pytest

from profiles.mechanisms.balancer_cam import Balancer
from profiles.mechanisms.cart_cam import cart_motion
from profiles.mechanisms.zero_stiffness import ZeroStiffness

SEEDS = range(5)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_carts_positions_half_a_turn_apart_add_up_to_its_stroke(seed):
    rng = np.random.default_rng(seed)
    stroke, angles = rng.uniform(10, 900), rng.uniform(0, math.pi, 200)
    motion = cart_motion(stroke, rng.uniform(0.02, 0.5))
    both = motion.at(angles).position + motion.at(angles + math.pi).position
    assert both == pytest.approx(stroke, abs=1e-10)
    assert not any(motion.jumps(order) for order in (1, 2, 3))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_exact_law_keeps_a_balancers_spring_at_its_free_length(seed):
    rng = np.random.default_rng(seed)
    travel = rng.uniform(50, 500)
    length, x = travel * rng.uniform(0.6, 3), travel * rng.uniform(-0.5, 0.5, 200)
    support = Balancer(travel, 20, length, "exact").cam(10).motion.at(x).position
    assert np.hypot(x, length + support) == pytest.approx(length, abs=1e-10)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_rollers_springs_cancel_the_main_stiffness_over_the_flat_range(seed):
    rng = np.random.default_rng(seed)
    stiffness, flat, share = rng.uniform(1e4, 1e5), rng.uniform(0.03, 0.1), rng.uniform(0, 0.2)
    count, rate, deflection = 3, 80.0, 12.0
    coupling = ZeroStiffness(stiffness, flat, 2.5 * flat, share, count, rate, deflection)
    state = coupling.lift.at(flat * rng.uniform(-1, 1, 200))
    # Virtual work: each spring's force times its roller's travel for a radian.
    torque = count * rate * (deflection + state.position) * state.speed
    assert torque + stiffness * state.drive == pytest.approx(share * stiffness * state.drive)
