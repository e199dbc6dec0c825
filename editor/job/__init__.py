"""The small face over the document, its store and its assistance. No Qt here."""
