"""Parts in three dimensions: cadquery solids, STEP and STL. Only this room loads the kernel."""
