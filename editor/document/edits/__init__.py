"""What each edit does to the tokens. All are pure functions from a document to its changed segments."""
