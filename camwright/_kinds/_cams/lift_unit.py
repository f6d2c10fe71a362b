"""Whether a cam's lifts are lengths or angles."""


def lift_unit_of(follower: str, linkage: str) -> str:
    """The unit of the steps' lifts, from the types of the follower and of any linkage."""
    turns = linkage == "rocker" if linkage else follower.startswith("oscillating")
    return "°" if turns else "mm"
