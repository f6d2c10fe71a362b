"""The ways in which geometry is refused."""

from cad.messages import Text


class GeometryError(Exception):
    """A shape doesn't exist, or can't be made within the accuracy that was asked for."""

    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.text = text


class KernelUnavailableError(Exception):
    """The solid modelling kernel can't be loaded on this machine."""
