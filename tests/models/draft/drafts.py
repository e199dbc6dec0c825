"""Drafts of a few words with the shipped profiles."""

from functools import cache

from models.draft.profile import Profile
from models.draft.stream import Heard
from models.text.formatter import as_text

shipped = cache(Profile.load)


def heard(text):
    return [Heard(word) for word in text.split()]


def shown(said, profile="medical"):
    """With its guesses in brackets."""
    return as_text(shipped(profile).draft(heard(said)), show_marks=True).strip()


def guesses(said, profile="medical"):
    """The tags with values on the first word of each."""
    draft = shipped(profile).draft(heard(said))
    tagged = (dict(tag.split("=", 1) for tag in word.tags if "=" in tag) for word in draft)
    return [tags for tags in tagged if "guess" in tags]
