"""Words as they are written and as they are spoken.

Drafts are learned and made in spoken form. `tokeniser.py` turns a finished document into that form, and `formatter.py`
turns it back. Each compares numbers, units, negations and sides before and after (`meaning.py`), and leaves the words
as they were where those would differ. The English rules are data in `resources/language/en`. A language without rules
keeps its words and digits, and still gets marks, hyphens, headings, lists and paragraphs.
"""
