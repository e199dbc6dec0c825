"""Work on a whole archive of recordings: on every core or a cluster, resuming where it stopped."""
