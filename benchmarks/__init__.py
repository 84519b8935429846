"""Speed beside the peers, as ratios. Run `make bench` on a machine that is doing nothing else."""
