"""Many jobs in one shared folder: the queue, arriving recordings, turns and counts."""
