"""Where series come from: files, bundled datasets and simulated processes."""
