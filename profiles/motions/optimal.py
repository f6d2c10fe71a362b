"""The motion of least peak acceleration that meets its ends, its windows and a speed limit.

The acceleration is linear between equal steps. Position and speed are then linear in its values,
and so is every condition: it is a linear programme. A second programme takes, among the motions of
that peak, one that has little excess stroke, and whose acceleration changes little. Its few
straight stretches of acceleration become exact cubic segments.
"""

import contextlib
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from profiles.curve import Reals
from profiles.epsilons import RATIO_EPS, SAME_LENGTH
from profiles.jet import polynomial
from profiles.motions.motion import Motion, Segment

# A multiple of 24, so that the default ramp and the middle fall on steps.
_LEAST_STEPS, _MOST_STEPS = 144, 480
# The second programme may raise the peak by this share, which spares it many small pieces.
_PEAK_ALLOWANCE = 2e-4
# A change of jerk costs this much against the same change of acceleration over the span.
_JERK_COST = 0.002
# A stroke of the motion's size costs as much as this many changes of acceleration by its peak.
_STROKE_COST = 50
_CHECKS_PER_STEP = 16
_ROUNDS = 12
# Where the simplex method meets numerical trouble, the interior-point method often doesn't.
_METHODS = ("highs", "highs-ipm")
# linprog's status when it has proved that nothing meets the conditions.
_INFEASIBLE = 2

# Position, speed and acceleration.
Triple = tuple[float, float, float]


class Bound(NamedTuple):
    """From `start` to `end`, the derivative of this `order` times `sign` is at most `limit`.

    It is met everywhere to within `slack`. Bounds of one `name` are reported together.
    """

    name: str
    order: int
    sign: int
    limit: float
    start: float
    end: float
    slack: float


class ConflictError(Exception):
    """No motion meets the bounds of these `names` together with its ends."""

    def __init__(self, names: Sequence[str]) -> None:
        super().__init__(names)
        self.names = names


class SolverError(Exception):
    """The solver neither found a motion nor proved that there is none."""


@lru_cache(maxsize=64)
def optimal(
    span: float, first: Triple, last: Triple, ramp: float, bounds: tuple[Bound, ...]
) -> Motion:
    """The optimal motion from a drive of 0 to `span`, whose jerk is at most its peak / `ramp`."""
    problem = _Problem.scaled(span, first, last, ramp, bounds)
    if (motion := problem.solve()) is None:
        raise ConflictError(problem.conflict())
    return motion.mapped(0, span, 0, problem.size)


@dataclass(frozen=True, eq=False)
class _Problem:
    """In units of the span and of `size`. The unknowns are the position, speed and acceleration
    at each node, then the peak, then each step's change of acceleration and of jerk, then the
    greatest position and the negative of the least.
    """

    size: float
    steps: int
    ends: Reals
    ramp: float
    bounds: Sequence[Bound]

    @staticmethod
    def scaled(
        span: float, first: Triple, last: Triple, ramp: float, bounds: Sequence[Bound]
    ) -> "_Problem":
        ends = np.array([first, last]) * span ** np.arange(3)
        forced = [-b.limit for b in bounds if b.order == 0]
        size = max(float(np.abs(ends * [1, 0.3, 0.1]).max()), *forced, SAME_LENGTH)
        scaled = [
            b._replace(
                limit=b.limit * span**b.order / size,
                slack=b.slack * span**b.order / size,
                start=b.start / span,
                end=b.end / span,
            )
            for b in bounds
        ]
        steps = int(np.clip(24 * math.ceil(span / ramp / 6), _LEAST_STEPS, _MOST_STEPS))
        return _Problem(size, steps, ends / size, ramp / span, scaled)

    def solve(self) -> Motion | None:
        """Bounds are set at the nodes, and then wherever the motion is seen to break one."""
        places = [self._places(bound, 1) for bound in self.bounds]
        for _ in range(_ROUNDS):
            least = self._linear_programme(places, None)
            if least is None:
                return None
            simplest = None
            with contextlib.suppress(SolverError):
                simplest = self._linear_programme(
                    places, least[3 * self.steps + 3] * (1 + _PEAK_ALLOWANCE)
                )
            motion = self._motion(least if simplest is None else simplest)
            violations = [self._violations(motion, bound) for bound in self.bounds]
            if not any(map(len, violations)):
                return motion
            places = [np.append(old, new) for old, new in zip(places, violations, strict=True)]
        raise SolverError

    def conflict(self) -> list[str]:
        """A smallest set of bounds that contradict each other."""
        names = list(dict.fromkeys(bound.name for bound in self.bounds))
        for name in list(names):
            rest = [b for b in self.bounds if b.name != name and b.name in names]
            places = [self._places(bound, 2) for bound in rest]
            with contextlib.suppress(SolverError):
                if replace(self, bounds=rest)._linear_programme(places, None) is None:
                    names.remove(name)
        return names

    def _places(self, bound: Bound, per_step: int) -> Reals:
        grid = np.linspace(0, 1, per_step * self.steps + 1)
        return np.array([bound.start, *grid[(grid > bound.start) & (grid < bound.end)], bound.end])

    def _violations(self, motion: Motion, bound: Bound) -> Reals:
        """Where the motion breaks a bound most."""
        places = self._places(bound, _CHECKS_PER_STEP)
        excess = bound.sign * motion.at(places)[1 + bound.order] - bound.limit
        beside = np.pad(excess, 1, constant_values=-np.inf)
        return places[(excess > bound.slack) & (excess >= beside[:-2]) & (excess >= beside[2:])]

    def _rows(self, places: Reals, order: int) -> Any:
        """The factors of the unknowns in a derivative at each place, from the node before it."""
        h = 1 / self.steps
        node = np.minimum((places * self.steps).astype(int), self.steps - 1)
        return self._taylor_rows(node, places - node * h, order)

    def _taylor_rows(self, node: Any, t: Reals, order: int) -> Any:
        from scipy import sparse

        nodes = self.steps + 1
        s, v, a, jerk = (
            t ** (k - order) / math.factorial(k - order) if k >= order else 0 * t for k in range(4)
        )
        factors = np.concatenate([s, v, a - jerk * self.steps, jerk * self.steps])
        columns = np.concatenate([node, nodes + node, 2 * nodes + node, 2 * nodes + node + 1])
        rows = np.tile(np.arange(len(t)), 4)
        return sparse.csr_array((factors, (rows, columns)), shape=(len(t), self._unknowns))

    @property
    def _unknowns(self) -> int:
        return 5 * self.steps + 5

    def _linear_programme(self, places: Sequence[Reals], peak: float | None) -> Reals | None:
        """The unknowns for the least peak; or, given the peak, for the simplest motion.

        None says that no motion meets the conditions.
        """
        from scipy import sparse
        from scipy.optimize import linprog

        steps, nodes = self.steps, self.steps + 1
        unit = sparse.eye_array(self._unknowns, format="csr")
        accelerations, top = unit[2 * nodes : 3 * nodes], unit[[3 * nodes] * nodes]
        changes = accelerations[1:] - accelerations[:-1]
        sized = [(accelerations, top), (changes, top[1:] / (steps * self.ramp))]
        limits = np.tile([-np.inf, np.inf], (self._unknowns, 1))
        limits[3 * nodes :, 0] = 0
        for side, node in enumerate((0, steps)):
            limits[node : 3 * nodes : nodes] = self.ends[side, :, None]
        costs, upper = np.zeros(self._unknowns), []
        if peak is None:
            costs[3 * nodes] = 1
        else:
            first, second = 3 * nodes + 1, 3 * nodes + 1 + steps
            sized += [(changes, unit[first:second]), (changes[1:] - changes[:-1], unit[second:-2])]
            limits[3 * nodes, 1] = peak
            costs[first:second], costs[second:-2] = 1, _JERK_COST * steps
            costs[-2:] = _STROKE_COST * peak
            limits[-2:, 0] = -np.inf
            upper = [sign * unit[:nodes] - unit[[k] * nodes] for sign, k in ((1, -2), (-1, -1))]
        upper += [sign * value - size for value, size in sized for sign in (1, -1)]
        right = [np.zeros(rows.shape[0]) for rows in upper]
        for bound, at in zip(self.bounds, places, strict=True):
            upper.append(bound.sign * self._rows(at, bound.order))
            right.append(np.full(len(at), bound.limit + bound.slack / 100))
        each, h = np.arange(steps), np.full(steps, 1 / steps)
        joined = [
            self._taylor_rows(each, h, k) - unit[k * nodes + 1 : (k + 1) * nodes] for k in (0, 1)
        ]
        inequalities = sparse.vstack(upper), np.concatenate(right)
        equalities = steps * sparse.vstack(joined), np.zeros(2 * steps)
        for method in _METHODS:
            found = linprog(costs, *inequalities, *equalities, limits, method=method)
            if found.success or found.status == _INFEASIBLE:
                return found.x if found.success else None
        raise SolverError

    def _motion(self, unknowns: Reals) -> Motion:
        """Exact cubics between the nodes at which the jerk changes."""
        nodes = self.steps + 1
        accelerations = unknowns[2 * nodes : 3 * nodes]
        bent = np.abs(np.diff(accelerations, 2)) > RATIO_EPS * (np.abs(accelerations).max() + 1e-3)
        spare = [] if bent.sum() >= 2 else [self.steps // 3, 2 * self.steps // 3]
        kept = np.unique([0, *(np.flatnonzero(bent) + 1), *spare, self.steps])
        knots, values = kept / self.steps, accelerations[kept]
        values[[0, -1]] = self.ends[:, 2]
        # The solver's last digits are taken out, so that the ends join exactly.
        start = self.ends[0, :2]
        miss = self.ends[1, :2] - _integrate(knots, values, start)[-1]
        effects = [_integrate(knots, one, 0 * start)[-1] for one in np.eye(len(knots))[1:-1]]
        values[1:-1] += np.linalg.lstsq(np.transpose(effects), miss)[0]
        states, jerks = _integrate(knots, values, start), np.diff(values) / np.diff(knots)
        spans = enumerate(itertools.pairwise(knots.tolist()))
        cubics = (_cubic(*span, (*states[i], values[i] / 2, jerks[i] / 6)) for i, span in spans)
        return Motion(tuple(cubics))


def _integrate(knots: Reals, accelerations: Reals, start: Reals) -> Reals:
    """The position and speed at each knot."""
    h, before, after = np.diff(knots), accelerations[:-1], accelerations[1:]
    speeds = start[1] + np.append(0, np.cumsum(h * (before + after) / 2))
    rises = h * speeds[:-1] + h**2 * (2 * before + after) / 6
    return np.column_stack([start[0] + np.append(0, np.cumsum(rises)), speeds])


def _cubic(start: float, end: float, coefficients: Sequence[float]) -> Segment:
    terms = [float(term) for term in coefficients]
    spans = max(math.ceil(32 * (end - start)), 4)
    return Segment(start, end, lambda x: polynomial(terms, x - start), spans)
