"""Speed and memory, each beside a peer in the same run. Run them with `make benchmarks`."""
