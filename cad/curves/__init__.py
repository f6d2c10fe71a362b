"""Operations on exact curves: sampling, offsets, crossings, distances and curvature."""
