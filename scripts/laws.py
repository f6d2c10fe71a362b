"""Draws docs/images/laws.svg: the position, speed and acceleration of each law, to one scale."""

from pathlib import Path

import numpy as np

from profiles.motions.laws import LAWS, shaped_law
from profiles.motions.optimal import optimal

PICTURE = Path(__file__).parent.parent / "docs" / "images" / "laws.svg"
SHOWN = LAWS | {
    "modified-sine, steady_share 0.5": shaped_law(LAWS["modified-sine"], steady_share=0.5),
    "cycloidal, inflection 0.3": shaped_law(LAWS["cycloidal"], inflection=0.3),
    "optimal": optimal(1.0, (0, 0, 0), (1, 0, 0), 1 / 12, ()),
}
# Each line's colour, and its pixels for a unit.
LINES = {"position": ("#566372", 60), "speed": ("#1f66b0", 28), "acceleration": ("#c2410c", 6)}
WIDTH, HEIGHT, COLUMNS, MARGIN = 230, 160, 5, 20


def cell(name, law, left, top):
    state, zero, span = law.sampled(80), top + HEIGHT / 2 + 10, WIDTH - 2 * MARGIN
    parts = [f'<path d="M{left + 8},{zero}h{WIDTH - 16}" stroke="#cfd6de"/>']
    for quantity, (colour, scale) in LINES.items():
        # The speed and the acceleration start and end at rest, so that their jumps show.
        ends = int(quantity != "position")
        x = left + MARGIN + span * np.pad(state.drive, ends, mode="edge")
        y = zero - scale * np.pad(getattr(state, quantity), ends)
        points = " ".join(f"{a:.1f},{b:.1f}" for a, b in zip(x, y, strict=True))
        parts.append(f'<polyline points="{points}" stroke="{colour}" stroke-width="1.6"/>')
    parts.append(f'<text x="{left + WIDTH / 2}" y="{top + 16}" fill="#1c2530">{name}</text>')
    return "\n".join(parts)


def picture():
    height = HEIGHT * -(-len(SHOWN) // COLUMNS) + 30
    cells = [
        cell(name, law, WIDTH * (index % COLUMNS), HEIGHT * (index // COLUMNS))
        for index, (name, law) in enumerate(SHOWN.items())
    ]
    legend = [
        f'<text x="{WIDTH * COLUMNS / 2 + 110 * (index - 1)}" y="{height - 8}" fill="{colour}">'
        f"{quantity}</text>"
        for index, (quantity, (colour, _)) in enumerate(LINES.items())
    ]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH * COLUMNS} {height}" '
        f'width="{WIDTH * COLUMNS}" font-family="Helvetica, Arial, sans-serif" font-size="14" '
        'text-anchor="middle" fill="none">\n<rect width="100%" height="100%" fill="#fff"/>\n'
        + "\n".join([*cells, *legend])
        + "\n</svg>\n"
    )


if __name__ == "__main__":
    PICTURE.write_text(picture(), "utf-8")
