"""What `make bench` measures: time and memory beside peers, and the soundness of the proof."""
