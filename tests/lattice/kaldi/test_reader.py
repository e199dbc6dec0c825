import gzip
import struct
import warnings

import numpy as np
import pytest

from lattice import RedraftError, read_kaldi
from lattice.build import build_lattice
from lattice.formats.packing import pack, unpack
from lattice.kaldi import limits
from lattice.kaldi.reader import LatticeWarning
from lattice.prune import prune
from resources.recipes.kaldi_archive import write_archive, write_words
from tests.lattice.decodes import lattices_of
from tests.lattice.models import WORDS
from tests.support.lattices import all_paths, lattice_from, random_lattice
from tests.support.shared_data import shared

GOOD = "0 1 1 1,20,5_6\n0 1 2 4,0,5_6\n1 2 3 0.5,0,7\n2\n"
STATES_AT = len(b"u0 ") + 4 + 10 + 20 + 24


@pytest.fixture
def archive(tmp_path):
    (tmp_path / "words.txt").write_text(WORDS)
    return tmp_path / "lat.1"


@pytest.fixture
def binary(tmp_path):
    """Three small lattices, unpacked."""
    words = write_archive(tmp_path / "packed", [(f"u{n}", lattice_from("0 1 a 1 2\n1 2 b 1 2")) for n in range(3)])
    write_words(tmp_path / "words.txt", words)
    return gzip.decompress((tmp_path / "packed").read_bytes())


def read_until_error(path, **options):
    keys = []
    with pytest.raises(RedraftError) as error:
        for key, _ in read_kaldi(path, **options):
            keys.append(key)
    return keys, str(error.value)


@pytest.mark.parametrize(
    "text",
    [
        "u\n" + GOOD + "\n",
        "u \n" + GOOD.replace(" ", "\t").rstrip(),
        "\n\nu\n\n" + GOOD.replace("\n", " \r\n"),
        "u\n7 3 the 1,20,5_6\n7 3 a 4,0,5_6\n3 5 motion 0.5,0,7\n5 6 <eps>\n6 0,0,\n",
        "u\n0 3 5 1 1,20\n3 1 6 0\n0 4 5 2 4,0\n4 1 6 0\n1 2 7 3 0.5,0\n2\n",
        "u\n0 3 5 the 1,20\n3 1 6 <eps>\n0 4 5 a 4,0\n4 1 6 <eps>\n1 2 7 motion 0.5,0\n2 0,0\n",
    ],
    ids=["compact", "no last line end", "stray blanks", "spelled", "state-level", "state-level spelled"],
)
@pytest.mark.parametrize("save", [str.encode, lambda text: gzip.compress(text.encode("utf-16"))], ids=["plain", "gzip"])
def test_text_forms(archive, text, save):
    archive.write_bytes(save(text))
    [(key, lattice)] = read_kaldi(archive, lm_weight=10)
    assert (key, lattice.frame_count) == ("u", 3)
    assert [path[:2] for path in all_paths(lattice)] == [(["the", "motion"], 3.5), (["a", "motion"], 4.5)]


def test_a_spelled_number_is_a_word_and_a_key_may_be_a_number(archive):
    archive.write_text("1\n0 1 3 0,0,\n1\n\n2\n0 1 mg 0,0,\n1\n\n")
    assert [(key, lattice.best_path().words) for key, lattice in read_kaldi(archive)] == [("1", ["3"]), ("2", ["mg"])]


@pytest.mark.parametrize("name", ["compact.ark", "compact.scp", "compact.txt", "state-level.ark", "state-level.txt"])
def test_every_form_that_kaldi_writes_reads_alike(name):
    words = shared("kaldi/vietnamese-gmm/graph/words.txt")
    read = dict(read_kaldi(shared(f"formats/kaldi/{name}"), words, lm_weight=17))
    assert len(read) == 40
    for key, lattice in read.items():
        original = lattices_of("vietnamese-gmm")[key]
        assert (lattice.best_path().words, lattice.frame_count) == (original.best_path().words, original.frame_count)
        assert lattice.best_path().cost == pytest.approx(original.best_path().cost, rel=1e-5)


def test_real_lattices_with_words_for_labels_need_no_word_list():
    read = dict(read_kaldi(shared("formats/kaldi/ami-words.lat.txt")))
    assert (len(read), next(iter(read.values())).best_path().words) == (10, ["OH", "BOY"])


def test_a_real_truncated_archive_gives_its_whole_lattices():
    path, words = shared("formats/kaldi/english-chain-truncated.lat.gz"), shared("kaldi/english-chain/graph/words.txt")
    keys, message = read_until_error(path, words=words)
    assert len(keys) == 48
    assert "english-chain-truncated.lat.gz breaks off in lattice nsc-" in message


def test_written_lattices_read_back_the_same(tmp_path):
    rng = np.random.default_rng(7)
    written = {f"u{n}": random_lattice(rng, ["já", "nei", "将"]) for n in range(30)}
    write_words(tmp_path / "words.txt", write_archive(tmp_path / "lat.1.gz", written.items()))
    read = dict(read_kaldi(tmp_path, lm_weight=7, word_penalty=0.5))
    assert list(read) == list(written)
    for key, lattice in read.items():
        assert [path[:2] for path in all_paths(lattice)] == [path[:2] for path in all_paths(written[key])]
        assert lattice.frame_count == written[key].frame_count


def test_a_million_arcs_are_allowed(tmp_path):
    arcs = np.arange(1_000_000)
    vocabulary = ["<eps>", *map(str, range(1000))]
    zeros = np.zeros(len(arcs))
    big = build_lattice(arcs // 1000, arcs // 1000 + 1, arcs % 1000 + 1, arcs % 1000, zeros, zeros, [1000], vocabulary)
    write_words(tmp_path / "words.txt", write_archive(tmp_path / "lat.1.gz", [("big", big)]))
    [(_, lattice)] = read_kaldi(tmp_path)
    assert lattice.arc_count == len(arcs)
    assert unpack(pack(prune(lattice, 5000))).best_path(["1"]).words == ["1", *["0"] * 999]


def test_joined_gzip_members_are_all_read(archive, binary):
    archive.write_bytes(gzip.compress(binary[:100]) + gzip.compress(binary[100:]))
    assert len(list(read_kaldi(archive))) == 3


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("0 1 1\n1 0 2\n1\n", "cycle"),
        ("", "empty"),
        ("0 1 1\n", "no final state"),
        ("0 1 1 x,y,\n1\n", "line 8 is neither"),
        ("0 1 x 0,0,\n1\n", "line 8 is neither"),
        ("0 1 1 0,0,4_x\n1\n", "transition id"),
        ("0 99999999999 1\n1\n", "line 8 is neither"),
    ],
)
def test_an_unusable_lattice_is_named_and_the_rest_is_read(archive, lines, cause):
    archive.write_text(f"first\n{GOOD}\nbad\n{lines}\nlast\n{GOOD}\n")
    with pytest.warns(LatticeWarning, match=f"bad: .*{cause}"):
        assert [key for key, _ in read_kaldi(archive)] == ["first", "last"]


def test_a_dead_end_is_named_and_the_lattice_is_kept(archive):
    archive.write_text(f"u\n0 9 1\n{GOOD}\n")
    with pytest.warns(LatticeWarning, match="u: .*dead end"):
        assert next(read_kaldi(archive))[1].arc_count == 3


def test_a_binary_archive_cut_anywhere_says_where(archive, binary):
    each = len(binary) // 3
    for length in range(each + 1, 2 * each):
        archive.write_bytes(binary[:length])
        keys, message = read_until_error(archive)
        assert keys == ["u0"]
        assert f"byte {each}" in message


def test_a_text_archive_that_is_cut_short_says_where(archive):
    archive.write_text(f"first\n{GOOD}\nlast\n{GOOD[:34]}")
    keys, message = read_until_error(archive)
    assert keys == ["first"]
    assert "in lattice last, which starts at line 7" in message


@pytest.mark.parametrize("at", [7, STATES_AT, STATES_AT + 24, STATES_AT + 28, STATES_AT + 52])
@pytest.mark.parametrize("length", [10**6, 2**31 - 1, -1])
def test_a_length_field_larger_than_the_file(archive, binary, at, length):
    archive.write_bytes(binary[:at] + struct.pack("<i", length) + binary[at + 4 :])
    assert "length field" in read_until_error(archive)[1]


def test_random_damage_never_gives_another_kind_of_error(archive, binary):
    rng = np.random.default_rng(8)
    refused = 0
    for original in [binary, f"a\n{GOOD}\nb\n{GOOD}\n".encode()] * 300:
        damaged = np.frombuffer(original, np.uint8).copy()
        damaged[rng.integers(len(damaged), size=2)] = rng.choice([0, 1, 10, 32, 44, 49, 95, 127, 255], 2)
        archive.write_bytes(damaged.tobytes())
        with warnings.catch_warnings(action="ignore", category=LatticeWarning):
            try:
                assert all(lattice.best_path() for _, lattice in read_kaldi(archive))
            except RedraftError:
                refused += 1
    assert refused > 100


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"Dear Sir,\nthank you.\n", "not a Kaldi lattice archive"),
        (b"utt \0BFM \x04\x01\0\0\0", "other than lattices"),
        (gzip.compress(bytes(1 << 22)), "not a Kaldi lattice archive"),
    ],
    ids=["empty", "letter", "features", "zeros"],
)
def test_other_files_are_refused(archive, content, cause):
    archive.write_bytes(content)
    assert cause in read_until_error(archive)[1]


@pytest.mark.parametrize("limit", ["ARCHIVE_BYTES", "UNPACKED_BYTES", "LATTICE_ARCS"])
def test_limits_are_stated_when_passed(archive, binary, monkeypatch, limit):
    archive.write_bytes(gzip.compress(binary))
    monkeypatch.setattr(limits, limit, 1)
    keys, message = read_until_error(archive)
    assert not keys
    assert "too large" in message or "unpacks to more" in message


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("<eps> 0\nthe 1\n", "the list ends at 1"),
        ("<eps> 0\nthe 1\nend 9\n", "the list lacks"),
        ("<eps> 0\nthe 1\na 2\n#0 3\n", "disambiguation symbol"),
        ("<eps> 0\nSIL 1\na_B 2\na_E 3\n", "lists phones"),
        ("the dh ax\n", "line 1 should be"),
        ("<eps> 0\nthe 1\na 1\n", "second symbol"),
        ("<eps> 0\nthe 9999999999\n", "limit"),
        ("", "is empty"),
    ],
)
def test_a_wrong_word_list(archive, words, cause):
    archive.write_text(f"u\n{GOOD}\n")
    (archive.parent / "words.txt").write_text(words)
    message = read_until_error(archive)[1]
    assert "words.txt" in message
    assert cause in message


def test_a_word_list_may_be_unsorted_and_its_words_may_hold_odd_spaces(archive):
    archive.write_text(f"u\n{GOOD}\n")
    (archive.parent / "words.txt").write_text("10\u00a0mg 3\n\na 2\nthe\t1\n", "utf-8")
    assert next(read_kaldi(archive))[1].best_path().words == ["the", "10\u00a0mg"]


@pytest.mark.parametrize("form", ["binary", "gzip", "text"])
def test_a_script_finds_its_moved_archive_and_reads_in_any_order(archive, binary, form):
    data = "".join(f"u{n} \n0 1 1\n1 2 2\n2\n\n" for n in range(3)).encode() if form == "text" else binary
    archive.write_bytes(gzip.compress(data) if form == "gzip" else data)
    lines = [f"k{n} /elsewhere/exp/lat.1:{n * len(data) // 3 + 3}\n" for n in (2, 0, 9)]
    (script := archive.parent / "lat.scp").write_text("".join(lines))
    with pytest.warns(LatticeWarning, match="k9: .*ends before"):
        read = [(key, lattice.best_path().words) for key, lattice in read_kaldi(script)]
    assert read == [("k2", ["a", "b"]), ("k0", ["a", "b"])]


def test_a_command_in_a_script_is_not_run(tmp_path):
    (tmp_path / "lat.scp").write_text(f"u touch {tmp_path / 'ran'} |\n")
    assert "never run" in read_until_error(tmp_path / "lat.scp")[1]
    assert not (tmp_path / "ran").exists()
