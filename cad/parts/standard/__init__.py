"""Standard sizes: fits, keyways, threads, screws and retaining rings."""
