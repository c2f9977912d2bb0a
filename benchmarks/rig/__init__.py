"""Real processes on loopback, for the service benchmarks and the tests that need them."""
