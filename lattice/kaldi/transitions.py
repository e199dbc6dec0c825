"""The transition model at the head of final.mdl, which says what phone each transition id belongs to.

It is a topology (each phone's HMM) and a list of transition states: (phone, HMM state, pdf) in <Triples>, or with
two pdfs in the <Tuples> of a chain model. Ids count from 1 through the exits of each transition state in turn.
"""

import struct
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from lattice.base.arrays import Flags, Ints
from lattice.base.errors import RedraftError
from lattice.base.textfile import decode_text
from lattice.kaldi import limits
from lattice.kaldi.stream import open_stream

_Hmm = list[list[int]]
"""For each state, the states that its exits lead to. The last state ends the phone."""
_TUPLE_WIDTHS = {"<Triples>": 3, "<Tuples>": 4}
_TAGGED_INT = np.dtype([("size", "u1"), ("value", "<i4")])
_MAX_TRANSITION_IDS = 5_000_000
_INT_BYTES = 4
"""Kaldi writes each integer's size before it."""


@dataclass(frozen=True)
class TransitionModel:
    """Arrays by transition id. Index 0 is unused."""

    phone: Ints
    state: Ints
    """The transition state, counted from 1."""
    is_self_loop: Flags
    ends_phone: Flags
    is_chain: bool
    """Whether phones can pass in a single frame, as in the chain models that run at a third of the frame rate."""


def read_transition_model(path: Path) -> TransitionModel:
    with open_stream(path) as stream:
        size = 1 << 16
        while b"<LogProbs>" not in (head := stream.peek(size)) and len(head) == size < limits.TRANSITION_MODEL_BYTES:
            size *= 2
    head = head.partition(b"<LogProbs>")[0]
    try:
        hmms, states = _parse_binary(head) if head.startswith(b"\0B") else _parse_text(decode_text(head, str(path)))
        return _number_transitions(hmms, states)
    except (ValueError, LookupError, StopIteration, OverflowError, struct.error, RedraftError) as error:
        raise RedraftError(f"{path} does not begin with a readable Kaldi transition model.") from error


def _number_transitions(hmms: dict[int, _Hmm], states: list[list[int]]) -> TransitionModel:
    rows = [(0, 0, False, False)]
    for number, (phone, hmm_state) in enumerate(states, 1):
        hmm = hmms[phone]
        rows += [(phone, number, onward == hmm_state, onward == len(hmm) - 1) for onward in hmm[hmm_state]]
        if len(rows) > _MAX_TRANSITION_IDS:
            raise ValueError("too many transitions")
    phones, numbers, loops, ends = np.array(rows, np.int32).T.copy()
    if phones.min() < 0 or len(rows) == 1:
        raise ValueError("no phones")
    is_chain = all(len(hmm) - 1 in hmm[0] for hmm in hmms.values())
    return TransitionModel(phones, numbers, loops != 0, ends != 0, is_chain)


def _parse_text(text: str) -> tuple[dict[int, _Hmm], list[list[int]]]:
    tokens = iter(text.split())
    if next(tokens) != "<TransitionModel>":
        raise ValueError("not a transition model")
    hmms: dict[int, _Hmm] = {}
    hmm: _Hmm = []
    while (token := next(tokens)) not in _TUPLE_WIDTHS:
        if token == "<ForPhones>":
            hmm = []
            while (phone := next(tokens)) != "</ForPhones>":
                hmms[int(phone)] = hmm
        elif token == "<State>":
            hmm.append([])
        elif token == "<Transition>":
            hmm[-1].append(int(next(tokens)))
    width = _TUPLE_WIDTHS[token]
    return hmms, [[int(next(tokens)) for _ in range(width)][:2] for _ in range(int(next(tokens)))]


class _Cursor:
    """Kaldi's binary form: a token ends with a space, and a number follows a byte that gives its size."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.position = 2

    def token(self) -> str:
        start, self.position = self.position, self.data.index(b" ", self.position) + 1
        return self.data[start : self.position - 1].decode("ascii")

    def expect(self, token: str) -> None:
        if self.token() != token:
            raise ValueError(f"expected {token}")

    def integer(self) -> int:
        size, value = struct.unpack_from("<Bi", self.data, self.position)
        if size != _INT_BYTES:
            raise ValueError("not an integer")
        self.position += 5
        return int(value)

    def skip_number(self) -> None:
        self.position += 1 + self.data[self.position]

    def integers(self) -> list[int]:
        count = self.integer()
        values = struct.unpack_from(f"<{count}i", self.data, self.position)
        self.position += 4 * count
        return list(values)


def _parse_binary(data: bytes) -> tuple[dict[int, _Hmm], list[list[int]]]:
    cursor = _Cursor(data)
    cursor.expect("<TransitionModel>")
    cursor.expect("<Topology>")
    phones, hmm_of_phone = cursor.integers(), cursor.integers()
    count = cursor.integer()
    # A count of -1 announces that each state has a second pdf class, for its self-loop.
    pdf_classes, count = (2, cursor.integer()) if count == -1 else (1, count)
    hmms = [[_read_hmm_state(cursor, pdf_classes) for _ in range(cursor.integer())] for _ in range(count)]
    cursor.expect("</Topology>")
    width = _TUPLE_WIDTHS[cursor.token()]
    count = cursor.integer()
    states = np.frombuffer(data, _TAGGED_INT, count * width, cursor.position)["value"].reshape(count, width)
    return {phone: hmms[hmm_of_phone[phone]] for phone in phones}, states[:, :2].tolist()


def _read_hmm_state(cursor: _Cursor, pdf_classes: int) -> list[int]:
    for _ in range(pdf_classes):
        cursor.integer()
    exits = []
    for _ in range(cursor.integer()):
        exits.append(cursor.integer())
        cursor.skip_number()
    return exits
