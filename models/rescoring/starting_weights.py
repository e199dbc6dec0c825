"""By each feature's name, the weight that fitting starts from and is drawn towards. They are not fitted.

Where the training data holds no case of a feature, as of a glossary, this is its weight until a job teaches another.
Stored weights go by these names too, so a feature that is renamed loses what was learned of it.
"""

_FROM_LATTICE = {
    "lattice log probability": 0.6,
    "lattice log probability, just after a fix": 0.0,
    "lattice probability": 1.0,
    "lattice probability, just after a fix that it holds": 1.0,
    "lattice log probability, after a word that it lacks": 0.0,
    "likeliest in the lattice": 0.0,
    "off the lattice": -1.0,
    "elsewhere in the lattice": 0.5,
    "heard at this time": 0.0,
    "sounds like the lattice": 0.3,
    "letters matched": 0.3,
}
_FROM_SEARCH = {
    "the search's word": 0.5,
    "the search's word, by its margin": 0.5,
    "the search's word, the text's having no path": 0.5,
    "the search's word, just after rejoining": -0.5,
    "stands, against the search": 0.0,
    "stands, against the search's margin": 0.0,
}
_FROM_TEXT = {
    "stands": 0.5,
    "stands, just after a fix": 0.0,
    "stands, and sure": 0.5,
    "stands, by its confidence": 0.2,
    "stands, by the doubt around it": -1.0,
    "stands, by recent fixes": 0.0,
    "unlike the text": 0.0,
    "sounds as the text does": 0.5,
    "begins as the text does": 0.0,
    "differs in length from the text": 0.0,
    "was just taken out": -1.0,
    "skips words": -0.3,
    "repeats a word": -1.0,
    "ends the segment": 0.0,
}
_FROM_MEMORY = {
    "was confirmed": 0.7,
    "times confirmed": 0.0,
    "times typed": 0.3,
    "times wrong": -0.8,
    "confirmed after this word": 0.8,
    "share after this word": 1.0,
    "confirmed after these two": 0.7,
    "confirmed before the next word": 0.8,
    "confirmed mostly after this word": 0.0,
    "times confirmed, off the lattice": 0.0,
    "confirmed after this word, off the lattice": 0.0,
    "was confirmed, by its length": 0.0,
    "leads on to a confirmed word": 0.0,
    "drafted before the word that it leads on to": 0.0,
    "drafted elsewhere": 0.1,
    "drafted after this word": 0.4,
    "drafted before the next word": 0.2,
    "begins a phrase that sounds so": 0.3,
    "times this mistake was fixed": 0.3,
    "share of this repeated mistake": 0.5,
    "share of this long mistake": 3.0,
    "in the glossary": 2.0,
    "in the glossary, by letters matched": 0.5,
}
_FROM_SPELLING = {
    "unknown word": -2.0,
    "common in such documents, but off the lattice": 0.3,
    "compound": -0.5,
    "part of a compound": 1.0,
    "noise": -1.0,
    "change of script": -1.0,
    "length": 0.0,
}
_FOR_NONE = {
    "none of these": -1.5,
    "none, the lattice unsure": 1.5,
    "none, just after a fix": 0.5,
    "none, after a word that the lattice lacks": 0.5,
    "none, the text's word unconfirmed": 0.5,
    "none, at the end": -1.0,
}
STARTING_WEIGHTS = _FROM_LATTICE | _FROM_SEARCH | _FROM_TEXT | _FROM_MEMORY | _FROM_SPELLING | _FOR_NONE
