"""The document, its store and its proposals. No Qt here."""
