"""From a file that the typist or the desktop names to an open job."""
