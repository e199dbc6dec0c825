"""The check that stands after every stage of drafting. It reads numbers by itself, and never as the formatter does.

Certain: other case, marks or spacing; an amount in digits; a short form; a filler, stutter or sure command left out;
what the house's typists nearly always do; a heading that spells out what was said.
A guess: any other word left out or replaced, a number with two readings, a mark that decides what a negation covers.
Taken back and marked: a changed number, unit, negation or side.

A word that training never saw is never replaced or dropped. So misspellings stay: they look like names and drugs.
"""
