"""One mass on a spring and a damper, whose other ends a motion moves.

The motion is x, the mass is at x + e, and a prime is a derivative by the drive. With the natural
frequency ν in radians for a unit of the drive, and the damping ratio ζ:

    e″ + 2ζν·e′ + ν²·e = -x″

That is z′ = p·z - x″ with the pole p = ν·(-ζ + i·√(1 - ζ²)), and e = Im z / Im p. On short cells
x″ is a cubic, for which z is known exactly. So this sums the whole Fourier series, and a jump in
acceleration leaves no ripple.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from profiles.curve import Points, Reals
from profiles.motions.motion import Motion, Segment

# Cells are halved, a few times at most, until the cubics' mean error is this share of the peak.
# The error that remains is reported, as `Ringing.uncertainty`.
_MISFIT, _HALVINGS = 1e-7, 3
# Within this phase of a whole number of waves, in radians, an undamped mass is at resonance.
_RESONANCE_PHASE = 1e-6
# A phase that is well off resonance, and yet changes the response by only its square.
_DETUNED = 1e-3
# Under this size of its argument a φ function is summed as a series, with this many terms.
_SMALL, _TERMS = 0.25, 9


@dataclass(frozen=True, eq=False)
class Excitation:
    """A motion's acceleration, as a cubic on each cell.

    `derivatives` holds the cubics' values and three derivatives at the cells' `starts`, and `kicks`
    the jumps in speed there. `misfit` bounds the integral of the cubics' error.
    """

    motion: Motion
    starts: Reals
    widths: Reals
    derivatives: Reals
    kicks: Reals
    misfit: float

    @staticmethod
    def of(motion: Motion) -> "Excitation":
        peak = float(np.abs(motion.samples.acceleration).max())
        cells = np.concatenate([_cells(s, _MISFIT * peak) for s in motion.segments], axis=1)
        starts, widths, misses = cells[:3]
        kicks = np.zeros_like(starts)
        for jump in motion.jumps(1):
            kicks[np.searchsorted(starts, jump.drive)] = jump.size
        rounding = 1e-13 * (peak * widths.sum() + np.abs(kicks).sum())
        return Excitation(motion, starts, widths, cells[3:], kicks, misses @ widths + rounding)

    @property
    def length(self) -> float:
        return self.motion.end - self.motion.start


def _cells(segment: Segment, allowed: float) -> Reals:
    """Rows of each cell's start, width and error, and of its cubic's derivatives."""
    state = segment.samples
    for _ in range(_HALVINGS + 1):
        starts, h = state.drive[:-1], np.diff(state.drive)
        a0, a1 = state.acceleration[:-1], state.acceleration[1:]
        j0, j1 = state.jerk[:-1], state.jerk[1:]
        slope = (a1 - a0) / h
        cubic = [a0, j0, (6 * slope - 4 * j0 - 2 * j1) / h, 6 * (j0 + j1 - 2 * slope) / h**2]
        # A cubic with the right ends and slopes errs most at the middle.
        state = segment.at(np.linspace(segment.start, segment.end, 2 * len(h) + 1))
        misses = np.abs((a0 + a1) / 2 + h * (j0 - j1) / 8 - state.acceleration[1::2])
        if misses.mean() <= allowed:
            break
    return np.array([starts, h, misses, *cubic])


@dataclass(frozen=True, eq=False)
class VibrationResponse:
    """The mass's response, for `waves` free oscillations in the motion's length.

    For a periodic motion it is the steady state. Otherwise the mass starts with no vibration, and
    oscillates freely after the end.
    """

    excitation: Excitation
    waves: float
    damping: float

    @property
    def _frequency(self) -> float:
        return math.tau * self.waves / self.excitation.length

    @property
    def _pole(self) -> complex:
        return self._frequency * complex(-self.damping, math.sqrt(1 - self.damping**2))

    @property
    def _loss(self) -> complex:
        """The share of a free vibration that is lost over a period, as a complex factor."""
        return complex(-np.expm1(self._pole * self.excitation.length))

    @cached_property
    def _from_rest(self) -> Points:
        return _from_rest(self.excitation, self._pole)

    @property
    def resonant(self) -> bool:
        """Whether the vibration grows without bound: undamped, and at a harmonic."""
        at_resonance = self.excitation.motion.periodic and abs(self._loss) < _RESONANCE_PHASE
        return at_resonance and abs(self._from_rest[-1]) > self.excitation.misfit

    @property
    def uncertainty(self) -> float:
        """A bound on what the cubics' misfit adds to e."""
        loss = abs(self._loss) if self.excitation.motion.periodic else 1.0
        loss = _DETUNED if loss < _RESONANCE_PHASE else loss
        return self.excitation.misfit / self._pole.imag / loss

    @cached_property
    def _z_at_cells(self) -> Points:
        """The z at each cell's start, before any kick, and at the end."""
        source = self.excitation
        if not source.motion.periodic:
            return self._from_rest
        at_resonance = abs(self._loss) < _RESONANCE_PHASE
        first = self._limit() if at_resonance else self._from_rest[-1] / self._loss
        since = np.append(source.starts, source.motion.end) - source.motion.start
        return self._from_rest + first * np.exp(self._pole * since)

    def _limit(self) -> complex:
        """The first z at resonance with a harmonic that the motion lacks: its two-sided mean."""
        step = _DETUNED / math.tau
        sides = (replace(self, waves=self.waves + sign * step) for sign in (-1, 1))
        return complex(sum(side._z_at_cells[0] for side in sides) / 2)

    def _z(self, drive: Reals) -> Points:
        source, pole = self.excitation, self._pole
        inside = np.minimum(drive, source.motion.end)
        cell = np.maximum(np.searchsorted(source.starts, inside, side="right") - 1, 0)
        decay, forced = _step(pole, inside - source.starts[cell], source.derivatives[:, cell])
        z = decay * (self._z_at_cells[cell] - source.kicks[cell]) + forced
        return z if source.motion.periodic else z * np.exp(pole * (drive - inside))

    def error(self, drive: Reals) -> Reals:
        """How far the mass is ahead of the motion."""
        return self._z(drive).imag / self._pole.imag

    def acceleration(self, drive: Reals) -> Reals:
        """The mass's own acceleration, x″ + e″."""
        return (self._pole**2 * self._z(drive)).imag / self._pole.imag


def _from_rest(source: Excitation, pole: complex) -> Points:
    """The z at each cell's start and at the end, if it is zero at first."""
    decay, z = _step(pole, source.widths, source.derivatives)
    z -= decay * source.kicks
    # Each pass doubles the number of earlier cells that a value has taken in.
    reach = 1
    while reach < len(z):
        z[reach:] += decay[reach:] * z[:-reach]
        decay[reach:] = decay[reach:] * decay[:-reach]
        reach *= 2
    return np.append(0, z)


def _step(pole: complex, width: Reals, derivatives: Reals) -> tuple[Points, Points]:
    """The factor on z over a width, and what a cubic x″ adds to it."""
    decay, *phis = _phi_functions(np.multiply(pole, width))
    forced = np.zeros_like(decay)
    for derivative, phi in zip(derivatives[::-1], phis[::-1], strict=True):
        forced = (forced - derivative * phi) * width
    return decay, forced


def _phi_functions(w: Points) -> Points:
    """φ₀ to φ₄, where φₖ(w) = Σ wⁿ/(n + k)!. Each recurrence is stable on its side of `_SMALL`."""
    phis, small = np.empty((5, len(w)), complex), np.abs(w) < _SMALL
    near, far = w[small], w[~small]
    phi = np.zeros_like(near)
    for k in range(4 + _TERMS, -1, -1):
        phi = phi * near + 1 / math.factorial(k)
        if k <= 4:
            phis[k, small] = phi
    phi = np.exp(far)
    for k in range(5):
        phis[k, ~small] = phi
        phi = (phi - 1 / math.factorial(k)) / far
    return phis
