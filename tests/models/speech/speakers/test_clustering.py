import tracemalloc

import numpy as np
import pytest

from models.speech.speakers.assignment import assign_voices
from models.speech.speakers.batches import unit
from models.speech.speakers.clustering import find_voices
from models.speech.speakers.embedding import Voiceprint
from models.speech.speakers.pieces import Piece


def prints_of(people, likeness=0.2, seconds=2.0):
    """A piece for each entry of `people`, whose true voices have a cosine of `likeness`."""
    random = np.random.default_rng(0)
    axes = np.eye(256)
    prints = []
    for index, person in enumerate(people):
        voice = np.sqrt(likeness) * axes[-1] + np.sqrt(1 - likeness) * axes[person]
        embedding = unit(voice + unit(random.normal(size=256)) / np.sqrt(seconds))
        prints.append(Voiceprint(Piece(200 * index, 200 * index + 200, ()), embedding.astype(np.float16), seconds))
    return prints


def found(prints, speakers=None):
    numbers = {}
    return [numbers.setdefault(voice, len(numbers)) for voice in assign_voices(prints, find_voices(prints, speakers))]


def test_sixty_people_keep_their_voices_through_a_long_sitting():
    people = [person for _ in range(2) for person in range(60) for _ in range(15)]
    assert found(prints_of(people)) == people


def test_the_memory_for_clustering_hardly_grows_with_the_recording():
    peaks = []
    for rounds in (8, 40):
        prints = prints_of([person for _ in range(rounds) for person in range(5) for _ in range(20)])
        tracemalloc.start()
        assert len(set(found(prints))) == 5
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.5 * peaks[0]


def test_alike_voices_are_two_people_if_they_converse_and_one_if_the_sound_changes_once():
    conversation = [0, 0, 0, 1, 1, 1] * 6
    assert found(prints_of(conversation, likeness=0.53)) == conversation
    assert set(found(prints_of(sorted(conversation), likeness=0.53))) == {0}


def test_very_alike_voices_are_two_people_if_the_windows_hear_them_hand_over():
    conversation = [0, 0, 0, 1, 1, 1] * 6
    prints = prints_of(conversation, likeness=0.66)
    assert set(found(prints)) == {0}
    heard = [
        each._replace(piece=each.piece._replace(people=tuple((window, person) for window in range(index, index + 4))))
        for index, (each, person) in enumerate(zip(prints, conversation, strict=True))
    ]
    assert found(heard) == conversation


def test_a_few_coughs_are_no_voice():
    assert set(found(prints_of([0] * 20) + prints_of([1] * 4, seconds=0.7))) == {0}


@pytest.mark.parametrize("speakers", [1, 2, 3, 5])
def test_the_given_number_is_kept(speakers):
    assert len(set(found(prints_of([0, 1, 2] * 10), speakers))) == speakers


def test_a_given_number_drops_a_scrap_before_it_joins_two_speakers():
    conversation = [0, 0, 1, 1] * 10
    prints = prints_of(conversation, likeness=0.4) + prints_of([2], likeness=0)
    assert found(prints, 2)[:-1] == conversation


def test_more_speakers_than_pieces():
    assert found(prints_of([0, 1]), 9) == [0, 1]


def test_a_piece_too_brief_to_describe_follows_the_windows():
    prints = prints_of([0] * 5 + [1] * 5)
    prints[-1] = prints[-1]._replace(piece=Piece(1800, 2000, ((1500, 2),)))
    nothing = np.zeros(256, np.float16)
    prints += [Voiceprint(Piece(2050, 2060, ((1500, 2),)), nothing, 0), Voiceprint(Piece(4000, 4010, ()), nothing, 0)]
    *_, described, linked, unknown = assign_voices(prints, find_voices(prints, None))
    assert (linked, unknown) == (described, None)
