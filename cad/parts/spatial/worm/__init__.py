"""A globoidal cam (an hourglass worm), and the wheel that carries its radial rollers."""
