from tests.support.drafts import AMOXICILLIN, drafted_job, left_out, plain, stored_document


def brief(segment):
    return [(token.text, len(token.spoken), token.tags) for token in segment.tokens]


def test_the_tags_of_a_guess_pass_into_the_tokens_of_every_segment_that_it_crosses(tmp_path):
    parts = plain("Take"), AMOXICILLIN, left_out("closing", "thank you")
    document = stored_document(drafted_job(tmp_path / "a.redraft", *parts, cuts=(2, 5)))
    assert document.text == "Take 500 three"
    assert list(map(brief, document.segments)) == [
        [("\n", 0, ()), ("Take", 1, ()), ("500", 1, ("marked", "guess=number", "other=503", "size=2"))],
        [
            ("", 1, ("rest",)),
            ("three", 1, ("marked", "continued")),
            ("", 1, ("left-out", "guess=closing", "other=thank you", "size=2")),
        ],
        [("", 1, ("left-out", "continued"))],
    ]
