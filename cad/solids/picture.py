"""A mesh as it looks from one side: what each pixel shows, and the lines that are not hidden.

A mesh here is in the picture's own frame: x runs to the right and y down, both in pixels, and z
toward the eye. `eye` gives that frame's axes.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from cad.solids.mesh import Indices, Mesh
from profiles.curve import Points, Reals
from profiles.epsilons import RATIO_EPS
from profiles.sweep import dot

# Facets that meet at more than this angle have an edge between them. A pin's 24 make 15°.
_CREASE = math.radians(17)
# Each round follows a fan of facets twice as far round its vertex.
_ROUNDS = 11
# A line that lies this many pixels behind the surfaces round it is still seen.
_DEPTH_BIAS = 1.5


def eye(about: float, above: float) -> Reals:
    """The rows right, down and toward the eye, for an eye at these angles about Z and above XY."""
    level = np.array([math.cos(about), math.sin(about), 0])
    toward = math.cos(above) * level + [0, 0, math.sin(above)]
    right = np.array([-level[1], level[0], 0])
    return np.stack([right, np.cross(right, toward), toward])


class ShadedMesh(NamedTuple):
    """A mesh with its vertices split at each crease, and so with one normal for each.

    `neighbours` is the face across each side of each face, and `creased` marks the sharp sides.
    """

    vertices: Reals
    normals: Reals
    faces: Indices
    neighbours: Indices
    creased: np.ndarray

    @staticmethod
    def of(mesh: Mesh) -> "ShadedMesh":
        vertices, faces = mesh
        sides = vertices[np.roll(faces, -1, axis=1)] - vertices[faces]
        flat, directions = _unit(np.cross(sides[:, 0], sides[:, 1])), _unit(sides)
        starts, ends = faces.ravel(), np.roll(faces, -1, axis=1).ravel()
        keys = starts * len(vertices) + ends
        order = np.argsort(keys)
        twins = order[np.searchsorted(keys[order], ends * len(vertices) + starts)]
        neighbours = (twins // 3).reshape(-1, 3)
        creased = dot(flat[:, None], flat[neighbours]) < math.cos(_CREASE)
        # Corners share a label if they are connected round their vertex without a crease.
        label = np.arange(len(starts))
        onward = np.where(creased.ravel(), label, twins - twins % 3 + (twins + 1) % 3)
        for _ in range(_ROUNDS):
            label, onward = np.minimum(label, label[onward]), onward[onward]
        kept, index = np.unique(label[onward], return_inverse=True)
        angles = np.arccos(np.clip(-dot(directions, np.roll(directions, 1, axis=1)), -1, 1))
        normals = np.zeros((len(kept), 3))
        np.add.at(normals, index, (angles[..., None] * flat[:, None]).reshape(-1, 3))
        faces = index.reshape(-1, 3)
        return ShadedMesh(vertices[starts[kept]], _unit(normals), faces, neighbours, creased)

    def edges(self, chosen: np.ndarray) -> Indices:
        """The two vertices of each chosen side. Two faces' common side is given once."""
        once = chosen & (self.neighbours > np.arange(len(self.faces))[:, None])
        return np.stack([self.faces[once], np.roll(self.faces, -1, axis=1)[once]], axis=-1)

    def moved(self, turn: Reals, shift: Reals, scale: float = 1.0) -> "ShadedMesh":
        """`turn` is a matrix that keeps lengths."""
        vertices = scale * self.vertices @ turn.T + shift
        return self._replace(vertices=vertices, normals=self.normals @ turn.T)


def _unit(vectors: Reals) -> Reals:
    return vectors / (np.linalg.norm(vectors, axis=-1, keepdims=True) + 1e-30)


def _runs(counts: Indices) -> tuple[Indices, Indices]:
    """For runs of these lengths laid end to end, each item's run and its place in it."""
    run = np.repeat(np.arange(len(counts)), counts)
    return run, np.arange(len(run)) - (np.cumsum(counts) - counts)[run]


class Pixels(NamedTuple):
    """For each pixel: its z, its normal, and the index of its skin, or -1 for none."""

    depths: Reals
    normals: Reals
    skins: Indices


@dataclass(frozen=True, eq=False)
class Picture:
    skins: list[ShadedMesh]
    width: int
    height: int

    @staticmethod
    def _front_faces(skin: ShadedMesh) -> np.ndarray:
        a, b, c = (skin.vertices[:, 0] + 1j * skin.vertices[:, 1])[skin.faces.T]
        return ((b - a).conj() * (c - a)).imag < -RATIO_EPS

    @cached_property
    def pixels(self) -> Pixels:
        count = self.width * self.height
        depths, normals, owners = np.full(count, -np.inf), np.zeros((count, 3)), np.full(count, -1)
        for index, skin in enumerate(self.skins):
            faces = skin.faces[self._front_faces(skin)]
            face, x, y = self._rasterise(skin.vertices[faces])
            # Over a face, z and the normal are a·x + b·y + c.
            places = np.concatenate([skin.vertices[faces, :2], np.ones((len(faces), 3, 1))], axis=2)
            values = np.concatenate([skin.vertices[faces, 2:], skin.normals[faces]], axis=2)
            a, b, c = np.linalg.solve(places, values).swapaxes(0, 1)
            z, pixel = a[face, 0] * x + b[face, 0] * y + c[face, 0], y * self.width + x
            np.maximum.at(depths, pixel, z)
            face, x, y, pixel = (column[z == depths[pixel]] for column in (face, x, y, pixel))
            normals[pixel] = a[face, 1:] * x[:, None] + b[face, 1:] * y[:, None] + c[face, 1:]
            owners[pixel] = index
        shape = self.height, self.width
        return Pixels(depths.reshape(shape), normals.reshape(*shape, 3), owners.reshape(shape))

    def _rasterise(self, triangles: Reals) -> tuple[Indices, Indices, Indices]:
        """The triangle, the x and the y of every pixel in each triangle."""
        x, y = triangles[..., 0], triangles[..., 1]
        top, bottom = np.ceil([y.min(axis=1), y.max(axis=1)]).clip(0, self.height).astype(int)
        face, row = _runs(bottom - top)
        row += top[face]
        x, y = x[face], y[face]
        rise = np.roll(y, 1, axis=1) - y
        share = (row[:, None] - y) / np.where(rise == 0, np.nan, rise)
        crosses = np.abs(share - 0.5) < 0.5 + RATIO_EPS
        across = np.where(crosses, x + share * (np.roll(x, 1, 1) - x), np.nan)
        ends = np.fmin.reduce(across, axis=1), np.fmax.reduce(across, axis=1)
        left, right = np.ceil(ends).clip(0, self.width).astype(int)
        line, column = _runs(right - left)
        return face[line], left[line] + column, row[line]

    @cached_property
    def lines(self) -> list[Points]:
        """The creases and the outlines that are seen, as x + iy."""
        ends = []
        for skin in self.skins:
            facing = self._front_faces(skin)
            own, other = facing[:, None], facing[skin.neighbours]
            ends.append(skin.vertices[skin.edges((own != other) | (skin.creased & own))])
        start, end = np.concatenate(ends).swapaxes(0, 1)
        counts = np.ceil(np.linalg.norm((end - start)[:, :2], axis=1) / 2).astype(int)
        edge, step = _runs(counts)
        shares = ((step[:, None] + [0, 0.5, 1]) / counts[edge, None])[..., None]
        points = (1 - shares) * start[edge, None] + shares * end[edge, None]
        x, y = (points[:, 1, :2].round().astype(int).clip(1, [self.width - 2, self.height - 2])).T
        around = [self.pixels.depths[y + j, x + i] for i in (-1, 0, 1) for j in (-1, 0, 1)]
        seen = points[points[:, 1, 2] > np.min(around, axis=0) - _DEPTH_BIAS]
        joined = shapely.line_merge(shapely.multilinestrings(seen[:, ::2, :2].round(6)))
        lines = shapely.get_parts(joined)
        lines = shapely.simplify(lines[shapely.length(lines) > 4], 0.08)
        return [shapely.get_coordinates(line) @ np.array([1, 1j]) for line in lines]
