"""Manufacturing data beyond the solid: fits, threads, materials and assemblies."""
