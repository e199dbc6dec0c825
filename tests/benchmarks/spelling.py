"""False underlines in real medical text, and seeded misspellings that pass, without and with the medical lists.

    python -m tests.benchmarks.spelling ../shared/data [dev | train]

The lists were not made from these texts. Their own slips and names count as underlines too. Misspellings are made from
the long words that only the medical texts have, by one edit, and may by chance be real words.
"""

import gzip
import random
import sys
from collections import Counter
from pathlib import Path

from editor.settings import language_tag
from editor.writing.dictionaries import load_dictionary
from editor.writing.medical import with_medical_words
from editor.writing.spelling import Speller, words_to_check
from lattice.base.progress import no_progress

SEEDED, SUGGESTED = 3000, 100


def misspelt(word, dice):
    at = dice.randrange(1, len(word) - 1)
    vowel = dice.choice([place for place, letter in enumerate(word) if letter in "aeiouy"] or [at])
    return dice.choice(
        [
            word[:at] + word[at + 1 :],
            word[:at] + word[at] + word[at:],
            word[:at] + word[at + 1] + word[at] + word[at + 2 :],
            word[:vowel] + dice.choice("aeiou") + word[vowel + 1 :],
        ]
    )


def main(data, part):
    everyday = set(gzip.decompress((data / "text/hansard-commons.txt.gz").read_bytes()).decode().lower().split())
    for corpus, name in (("dictation", "en_US"), ("consultations", "en_GB")):
        texts = [file.read_text("utf-8") for file in sorted((data / "pairs" / corpus / part).glob("*.final.txt"))]
        words = Counter(word.text for text in texts for word in words_to_check(text))
        terms = sorted(word for word in words if len(word) > 6 and word.isalpha() and word.islower())
        terms, dice = [word for word in terms if word not in everyday], random.Random(1)
        slips = [(word, slip) for word in dice.choices(terms, k=SEEDED) if (slip := misspelt(word, dice)) != word]
        general = load_dictionary(name, no_progress)
        for label, dictionary in (("general", general), ("medical", with_medical_words(general, language_tag(name)))):
            speller = Speller(dictionary)
            wrong = Counter({word: count for word, count in words.items() if not speller.is_right(word)})
            passed = [slip for _, slip in slips if speller.is_right(slip)]
            first = sum(speller.suggestions(slip, 1, no_progress) == [word] for word, slip in slips[:SUGGESTED])
            print(
                f"{corpus}, {name}, {label}: {wrong.total()} of {words.total()} words underlined ({len(wrong)} of "
                f"{len(words)} distinct); {len(passed)} of {len(slips)} misspellings pass; the first suggestion is "
                f"right for {first} of {SUGGESTED}"
            )
        print("  Underlined:", *(word for word, _ in wrong.most_common(150)), "\n  Passed:", *passed)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2] if len(sys.argv) > 2 else "dev")
