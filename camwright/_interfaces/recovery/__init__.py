"""`recover`: writes what `profiles.recovery` finds as a new design, a verdict and a report."""
