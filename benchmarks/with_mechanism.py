"""The disc-cam example in the PyPI package `mechanism`: size the cam, and write its points."""

import sys

from mechanism import Cam

steps = [("Rise", 20, 90), ("Dwell", 90), ("Fall", 20, 90), ("Dwell", 90)]
cam = Cam(motion=steps, degrees=True, omega=1.0, rotation="ccw")
cam.get_base_circle(kind="cycloidal", follower="roller", roller_radius=10, max_pressure_angle=30)
cam.save_coordinates(sys.argv[1], kind="cycloidal", base=40)
