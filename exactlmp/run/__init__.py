"""What one run shares: its options, its clock, why it stopped, its counters and its workers."""
