"""The ways in which geometry is refused."""


class GeometryError(Exception):
    """A shape doesn't exist, or can't be made within the accuracy that was asked for."""


class KernelUnavailableError(Exception):
    """The solid modelling kernel can't be loaded on this machine."""
