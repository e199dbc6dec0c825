"""Drafting and editing in scripts that are written without spaces."""

import random
from contextlib import closing

import pytest

from editor.document.edits import touch_ups
from editor.document.edits.passage import passage_of
from editor.document.navigation import word_heard_at
from editor.document.tokens import BREAK, Segment, Spoken, Token
from editor.job.editing import EditingJob
from editor.store.store import Store
from models.draft.stream import Drafted, Heard
from models.draft.unspaced import Runs
from models.text.harm import harm_of
from tests.support.jobs import brief, make_job, sentence, spoken
from tests.support.unspaced import CHINESE, JAPANESE, TABLETS, THAI, written_job


@pytest.fixture
def path(tmp_path):
    return tmp_path / "talk.redraft"


def retype(job, old, new):
    start = job.document.text.index(old)
    job.end_run()
    job.retype(start, start + len(old), new)


@pytest.mark.parametrize("profile", [None, "medical", "parliament"])
@pytest.mark.parametrize("text", [CHINESE, JAPANESE, THAI, "做CT", "好", "ខ្ញុំស្រឡាញ់ភាសា ខ្មែរ។", "今天 天气 很好"])
def test_the_draft_reads_as_its_source(path, text, profile):
    with EditingJob.open(written_job(path, text, profile=profile)) as job:
        assert job.document.text == text
        assert all(len(token.spoken) == 1 for token in job.document.segments[0].tokens if token.is_word)


def test_segments_run_on_and_long_text_is_divided_at_sentences(path):
    with EditingJob.open(written_job(path, *[CHINESE] * 12, profile="parliament", running_on=True)) as job:
        paragraphs = job.document.text.split(BREAK)
    assert "".join(paragraphs) == CHINESE * 12
    assert len(paragraphs) > 2 and all(one.endswith(("。", "。”")) for one in paragraphs)


def test_a_passage_in_an_english_speech_is_left_alone(path):
    english = "mr speaker i thank the honourable member for his question and i will answer it in twenty five words"
    with EditingJob.open(written_job(path, f"{english} 我们今天做CT没有问题 {english}", profile="parliament")) as job:
        assert " 我们今天做CT没有问题 " in job.document.text
        assert job.document.text.startswith("Mr Speaker")
        assert "今" in job.words("s1")


def test_a_corrected_run_keeps_the_links_of_its_words():
    runs = Runs([Heard(word, at, at + 1) for at, word in enumerate(["今日", "わ", "え", "25", "度。"])], range(5), ())
    assert [each.word for each in runs.heard] == ["今日わえ25度。"]
    parts = runs.parted([Drafted("今日は25度。", 0, 1)])
    assert [(part.text, part.stop) for part in parts if part.text != "は"] == [("今日", 1), ("25", 4), ("度。", 5)]


@pytest.mark.parametrize("verbatim", [True, False])
@pytest.mark.parametrize(
    ("words", "text"),
    [
        ("每天 服用 aspirin 两 片", "每天服用aspirin两片"),
        ("ให้ ยา 500 มิลลิกรัม ทุก วัน", "ให้ยา 500 มิลลิกรัมทุกวัน"),
        ("매일 두 알 드세요 꼭", "매일 두 알 드세요 꼭"),
    ],
)
def test_lattices_are_spaced_by_their_script(path, words, text, verbatim):
    with EditingJob.open(make_job(path, sentence(words), verbatim=verbatim)) as job:
        assert (job.document.text, job.words("s1")) == (text, words.split())


def test_a_name_in_an_english_lattice_keeps_its_spaces(path):
    with EditingJob.open(make_job(path, sentence("we flew to 北京 last week"))) as job:
        assert job.document.text == "we flew to 北京 last week"


@pytest.mark.parametrize("verbatim", [True, False])
def test_a_fix_brings_proposals_that_leave_no_spaces(path, verbatim):
    with EditingJob.open(make_job(path, TABLETS, verbatim=verbatim)) as job:
        assert ["她"] in [one.words for one in job.alternatives("s1", 0)]
        retype(job, "他", "她")
        assert brief(job.proposals("s1")) == [(2, 3, ["吃"]), (4, 5, ["片"])]
        while proposals := job.proposals("s1"):
            job.accept(proposals[0])
        assert job.document.text == "她每天吃两片"
        assert job.completions("s1", 1, "每") == ["每天"]
        while job.undo():
            pass
        assert job.document.text == "他每天是两篇"


def test_a_changed_number_in_ideographs_is_marked():
    assert [harm_of(["吃", old, "片"], 1, 2, [new]) for old, new in [("两", "三"), ("药", "要")]] == ["number", None]


def test_typed_words_are_the_recognisers(path):
    with EditingJob.open(make_job(path, sentence("今天 天气 很好"), vocabulary=["明天", "非常"])) as job:
        before = spoken(job)
        retype(job, "今", "明")
        retype(job, "气", "气非常25度，")
        assert job.words("s1") == ["明天", "天气", "非常", "25", "度，", "很好"]
        assert spoken(job)[0][1:3] == before[0][1:3]
        assert [spoken(job)[1], spoken(job)[-1]] == before[1:]


@pytest.mark.parametrize(
    ("text", "start", "stop", "words", "wanted"),
    [
        ("每天两片", 2, 3, ["25"], "每天25片"),
        ("每天两片", 2, 2, ["服用", "aspirin", "100mg"], "每天服用aspirin 100mg两片"),
        ("吃2和5片", 2, 3, [], "吃2 5片"),
        ("每天两片", 4, 4, ["药。"], "每天两片药。"),
        ("你好 再见", 1, 2, ["们"], "你们 再见"),
        ("你好 再见", 1, 2, [], "你 再见"),
        ("你好 再见", 0, 4, ["您", "好", "再", "会"], "您好 再会"),
        ("ยา 2 วัน", 1, 2, ["3"], "ยา 3 วัน"),
        ("ยา2วัน", 1, 2, ["3"], "ยา3วัน"),
        ("ยาวัน", 1, 1, ["3"], "ยา 3 วัน"),
        ("ยาวัน", 1, 2, ["ดี มาก"], "ยาดี มาก"),
    ],
)
def test_correcting_keeps_the_spacing(path, text, start, stop, words, wanted):
    with EditingJob.open(written_job(path, text, profile="medical")) as job:
        job.correct("s1", start, stop, words)
        assert job.document.text == wanted
        assert "twenty" not in [word.word for word in spoken(job)]


@pytest.mark.parametrize("text", [CHINESE, JAPANESE, THAI])
def test_any_typing_is_kept_to_the_letter_and_spares_the_other_words(path, text):
    chance = random.Random(3)
    with EditingJob.open(written_job(path, text[:20], text[20:], profile="medical", running_on=True)) as job:
        first = list(job.document.segments)
        for _ in range(30):
            was, segments = job.document.text, job.document.segments
            start = chance.randrange(len(was) + 1)
            stop = min(len(was), start + chance.choice([0, 0, 1, 2]))
            typed = "".join(chance.choices(f"{text} 5。\n", k=chance.choice([0, 1, 3])))
            tokens = [
                cell
                for i, one in enumerate(segments)
                for cell in zip(job.document.token_starts(i), one.tokens, strict=False)
            ]
            far = [token for at, token in tokens if token.is_word and not start - 14 < at < stop + 3]
            job.end_run()
            job.retype(start, stop, typed)
            assert job.document.text == was[:start] + typed + was[stop:]
            assert set(far) <= {token for segment in job.document.segments for token in segment.tokens}
        last = list(job.document.segments)
        while job.undo():
            pass
        assert job.document.segments == first
        while job.redo():
            pass
    with EditingJob.open(path) as job:
        assert job.document.segments == last


@pytest.mark.parametrize("linked", [True, False])
@pytest.mark.parametrize(
    ("text", "taken", "before", "wanted"),
    [
        ("今天吃药，明天复查。", "明天", "吃", "今天明天吃药，复查。"),
        ("今天吃药，明天复查。", "吃药，", "今", "吃药，今天明天复查。"),
        ("吃2和5片", "和", "片", "吃2 5和片"),
        ("ให้ยา วันละ", "วัน", "ยา", "ให้วันยา ละ"),
        ("ให้ยา วันละ", "ยา", "ละ", "ให้ วันยาละ"),
    ],
)
def test_moving_adds_no_space(path, text, taken, before, wanted, linked):
    with EditingJob.open(written_job(path, text)) as job:
        start = text.index(taken)
        passage = passage_of(job.document, start, start + len(taken))
        job.cut(start, start + len(taken))
        at = job.document.text.index(before)
        first, last = job.paste(at, at, passage, linked=linked)
        assert (job.document.text, job.document.text[first:last]) == (wanted, taken)
        if linked:
            assert word_heard_at(job.document, (0, passage.words[0].said[0].start + 0.01)).start == first


def test_one_key_edits_work_between_words_without_spaces():
    def edited(text, edit):
        return text[: edit.start] + edit.text + text[edit.stop :]

    assert edited("今天下雨明天晴", touch_ups.punctuated("今天下雨明天晴", 4, ",", str)) == "今天下雨，明天晴"
    assert edited("雨です、晴れ", touch_ups.punctuated("雨です、晴れ", 4, ".", str)) == "雨です。晴れ"
    assert edited("今天下雨明天晴", touch_ups.split_before_word("今天下雨明天晴", 4)) == "今天下雨\n明天晴"
    assert edited("下雨。\n明天", touch_ups.joined_with_next("下雨。\n明天", 0)) == "下雨。明天"
    assert edited("ให้ยา\nวันละ", touch_ups.joined_with_next("ให้ยา\nวันละ", 0)) == "ให้ยา วันละ"


def test_a_job_stored_with_spaces_or_whole_sentences_opens_unchanged(path):
    said = [Spoken(word, at, at + 1) for at, word in enumerate(["今天", "天气", "明天再来医院"])]
    stored = Segment((Token(BREAK), *(Token(word.word, " ", (word,)) for word in said)))
    with closing(Store(make_job(path, sentence("word")))) as store:
        store.record("type", "[]", {0: stored})
    with EditingJob.open(path) as job:
        assert job.document.segments == [stored]
        retype(job, " ", "")
        assert (job.document.text, spoken(job)) == ("今天天气 明天再来医院 ", said)


def test_a_word_typed_before_one_like_it_does_not_have_that_deleted(path):
    texts = "患者每天服用2.5毫克华法林，情况良好。", "医生说不要停药。"
    with EditingJob.open(written_job(path, *texts, profile="parliament")) as job:
        job.retype(2, 2, "今天")
        retype(job, "患者", "")
        retype(job, "停药", "再服")
        assert job.proposals("s1") == []
        assert [] in [alternative.words for alternative in job.alternatives("s1", 2)]


@pytest.mark.parametrize(
    ("text", "mark"), [("再服150mg", "。"), ("他们现在都在用 iPhone 15", "。"), ("I gave 王 150mg", ".")]
)
def test_a_dose_takes_the_mark_of_its_sentence(text, mark):
    assert touch_ups.punctuated(text, len(text), ".", str).text[-1] == mark
