"""Whether a spring keeps the follower on the cam."""

import math
from collections.abc import Iterator, Sequence

from cad.messages import Message, Quantity
from camwright._framework.checks import Change, Finding, Remedy, failed, judged, passed, warned
from camwright._framework.constraints import at_least
from camwright._framework.study import Figures
from camwright._kinds._cams.loads.running import RunningFollower
from camwright._kinds._cams.remedies import USE_A_SMOOTH_LAW
from profiles.followers.train import FEWEST_WAVES

_NAME = "separation"


def figures(running: RunningFollower) -> Figures:
    if not running.sprung:
        return {}
    least = -running.motion.peak(lambda state: -running.signed_force(state)).value
    speed = running.speed.factor * running.train.separation_rate
    return {"min_contact_force_n": least, f"separation_{running.speed.name}": speed}


def findings(running: RunningFollower, smoother: Sequence[Change]) -> Iterator[Finding]:
    # With no mass, only a force that pulls can part the follower from the cam.
    if running.sprung and (running.has_mass or running.load.outside_force < 0):
        yield _check(running, smoother)


def _check(running: RunningFollower, smoother: Sequence[Change]) -> Finding:
    train, (key, unit, factor) = running.train, running.speed
    if math.isinf(train.separation_rate):
        if train.ringing and running.has_mass:
            fastest = factor * train.with_waves(min(FEWEST_WAVES, train.waves)).rigid.rate
            most = Quantity(fastest, unit, ".0f")
            return passed(_NAME, Message("the follower stays on the cam up to {}", most))
        return passed(_NAME, "the follower stays on the cam at any speed")
    if running.has_mass and any(jump.size < 0 for jump in train.motion.jumps(1)):
        fault = "the follower leaves the cam at any speed, where its own speed drops at once"
        otherwise = USE_A_SMOOTH_LAW
        if not running.pressed:
            fault, otherwise = f"there is no spring, and {fault}", f"add one, and {otherwise}"
        return failed(_NAME, fault, *smoother, otherwise=otherwise)
    stronger = _more_preload(running)
    leaves, runs = factor * train.separation_rate, factor * running.rate
    if not leaves and not (train.ringing and train.rigid.separation_rate(train.motion)):
        return failed(_NAME, _cause_at_rest(running), stronger)
    when = Message("at {}", Quantity(leaves, unit, ".4g")) if leaves else "even at low speeds"
    message = Message(
        "the follower leaves the cam {}, and it runs at {}", when, Quantity(runs, unit, "g")
    )
    if train.ringing:
        message = "with its vibration " + message
        if leaves <= runs and train.hold() >= 0:
            return warned(_NAME, message + ". It holds there, but not all the way up to that speed")
    slower = [Remedy(f"load.{key}", 0.001, leaves)] if leaves else []
    return judged(at_least(_NAME, leaves, runs).strict, message, stronger, *slower)


def _more_preload(running: RunningFollower) -> Remedy:
    loading = running.train.loading
    lacking = running.motion.peak(lambda state: -loading.tool_force(state)).value
    preload = running.load.spring_preload + max(lacking, 0)
    return Remedy("load.spring_preload", 10 * preload + 1, preload)


def _cause_at_rest(running: RunningFollower) -> str:
    """Why the follower leaves the cam however slowly that runs."""
    if not running.pressed:
        return "there is no spring or force to keep the follower on the cam, at any speed"
    if running.load.spring_preload or running.load.spring_rate:
        return "the spring is too weak to keep the follower on the cam, at any speed"
    return "there is no spring, and the outside force pulls the follower off the cam"
