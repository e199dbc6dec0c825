"""Words as they are written and as they are spoken."""
