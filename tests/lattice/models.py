"""A tiny acoustic model in each of Kaldi's forms, and a lattice whose frames are out of step with its words.

Phones: 1 silence, 2 word-begin, 3 word-end, 4 a whole word. Each has one HMM state, so phone p has the
transition ids 2p - 1 (self-loop) and 2p (exit).
"""

import struct

WORD_BOUNDARY = "1 nonword\n2 begin\n3 end\n4 singleton\n"
PHONES = "<eps> 0\nSIL 1\na_B 2\na_E 3\na_S 4\n"
WORDS = "<eps> 0\nthe 1\na 2\nmotion 3\n#0 4\n<s> 5\n</s> 6\n"

# Silence to frame 3, "the" to 8, a whole-word phone to 11, silence to 14, "motion" to 18. Self-loops follow exits.
REORDERED = "utt\n0 1 1 1,0,2_1\n1 2 2 1,0,1_4_3_6_5_5_8\n2 3 3 1,0,7_7_2_1_1_4\n3 0,0,3_6_5\n\n"
IN_ORDER = "utt\n0 1 1 1,0,1_1\n1 2 2 1,0,2_3_4_5_5_6_7\n2 3 3 1,0,7_8_1_1_2_3\n3 0,0,4_5_6\n\n"
WORD_FRAMES = [(3, 8), (8, 11), (14, 18)]


def text_model(chain):
    pdf = "<ForwardPdfClass> 0 <SelfLoopPdfClass> 1" if chain else "<PdfClass> 0"
    tag = "Tuples" if chain else "Triples"
    rows = "".join(f"{phone} 0 {phone}{' 9' if chain else ''}\n" for phone in range(1, 5))
    return (
        f"<TransitionModel>\n<Topology>\n<TopologyEntry>\n<ForPhones>\n1 2 3 4\n</ForPhones>\n<State> 0 {pdf} "
        "<Transition> 0 0.5 <Transition> 1 0.5 </State>\n<State> 1 </State>\n</TopologyEntry>\n</Topology>\n"
        f"<{tag}> 4\n{rows}</{tag}>\n<LogProbs>\n [ 0 ]\n</LogProbs>\n</TransitionModel>\n"
    ).encode()


def binary_model(chain):
    def numbers(*values):
        return b"".join(struct.pack("<Bf" if isinstance(value, float) else "<Bi", 4, value) for value in values)

    def vector(*values):
        return numbers(len(values)) + struct.pack(f"<{len(values)}i", *values)

    hmm = numbers(-1, 1, 2, 0, 1, 2, 0, 0.5, 1, 0.5, -1, -1, 0) if chain else numbers(1, 2, 0, 2, 0, 0.5, 1, 0.5, -1, 0)
    tag = b"Tuples" if chain else b"Triples"
    rows = b"".join(numbers(phone, 0, phone, *[9] * chain) for phone in range(1, 5))
    topology = b"<Topology> " + vector(1, 2, 3, 4) + vector(-1, 0, 0, 0, 0) + hmm + b"</Topology> "
    return b"\0B<TransitionModel> %b<%b> %b</%b> <LogProbs> " % (topology, tag, numbers(4) + rows, tag)
