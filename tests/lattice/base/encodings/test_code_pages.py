import pickle
import random
import subprocess
import sys
from contextlib import suppress

import pytest

from lattice.base.encodings.names import CODE_PAGES, codec_named
from lattice.base.errors import RedraftError
from lattice.base.textfile import UnknownEncoding, decode_text

SENTENCES = [
    ("Pani Wiśniewska skarży się na ból głowy od środy.", "cp1250 iso8859-2 cp852"),
    ("Pacient přišel včera kvůli bolestem břicha.", "cp1250"),
    ("A beteg három hete köhög, és erős a fejfájása.", "cp1250"),
    ("Больной жалуется на кашель и высокую температуру.", "cp1251 koi8-r cp866 iso8859-5"),
    ("Ο ασθενής παραπονιέται για πόνο στο στήθος.", "cp1253"),
    ("Hasta üç gündür baş ağrısından şikâyetçi.", "cp1254"),
    ("病人三天来一直咳嗽，体温很高。", "gbk"),
    ("病人三天來一直咳嗽，體溫很高。", "big5"),
    ("患者は三日前から咳が続いています。", "shift_jis euc_jp"),
    ("환자는 사흘 전부터 기침을 하고 있습니다.", "euc_kr"),
    ("Háttvirtur þingmaður hefur lokið máli sínu.", "cp1252"),
    ("Wiśniewska\nWałęsa", "cp1250"),
]
WESTERN = ["café", "25 µg", "£5", "37°C", "½ tablet, 25 kg/m²", "It’s “fine” – €20…", "Ménière’s", "Søren Müller"]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [(text, one) for text, pages in SENTENCES for one in pages.split()] + [(text, "cp1252") for text in WESTERN],
)
def test_a_code_page_is_read_and_named(text, encoding):
    warnings, cue = [], f"1\n00:00:01,000 --> 00:00:02,000\n{text}\n"
    assert decode_text(cue.encode(encoding), "a.srt", warnings=warnings) == cue
    assert len(warnings) == 1 and CODE_PAGES[codec_named(encoding)].name in warnings[0]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Kovač", "cp1250"),
        ("Győr", "cp1250"),
        ("Doğan", "cp1254"),
        ("李娜", "gbk"),
        ("高血压", "gbk"),
        ("田中", "cp932"),
    ],
)
def test_a_lone_name_is_never_misread(name, encoding):
    data = f"I saw {name} today.".encode(encoding)
    with suppress(UnknownEncoding):
        assert name in decode_text(data, "a")
    assert name in decode_text(data, "a", encoding)


def test_a_refusal_shows_both_readings_and_crosses_between_processes():
    with pytest.raises(UnknownEncoding, match=r"a\.txt .*Doğan.*--encoding") as refusal:
        decode_text("Doğan".encode("cp1254"), "a.txt")
    assert str(pickle.loads(pickle.dumps(refusal.value))) == str(refusal.value)


@pytest.mark.parametrize("actual", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("named", ["cp1250", "gbk", "utf-16", "utf-7"])
def test_a_named_encoding_never_garbles_unicode(actual, named):
    warnings = []
    for text in ("Wałęsa said 25 µg", "plain a+b-c"):
        assert decode_text(text.encode(actual), "a", named, warnings) == text
    assert warnings == []


def test_a_named_encoding_that_does_not_fit_is_obeyed_with_a_warning():
    warnings, data = [], SENTENCES[3][0].encode("cp1251")
    assert decode_text(data, "a", "1250", warnings) == data.decode("cp1250")
    assert "more like Windows-1251" in warnings[0]


def test_names_that_people_know_are_taken_and_other_codecs_refused():
    names = {"Windows-1250": "cp1250", "1251": "cp1251", "win1253": "cp1253", "Shift JIS": "cp932", "latin1": "cp1252"}
    names |= {"GB2312": "gb18030", "Turkish": "cp1254", "UTF8": "utf-8", "ISO 8859-2": "iso8859-2", "Korean": "cp949"}
    names |= {page.name: codec for codec, page in CODE_PAGES.items()}
    assert {name: codec_named(name) for name in names} == names
    for name in (
        "base64",
        "rot13",
        "zlib",
        "hex",
        "unicode_escape",
        "idna",
        "punycode",
        "undefined",
        "klingon",
        "",
        "\0",
    ):
        with pytest.raises(RedraftError, match="not an encoding"):
            codec_named(name)


def test_a_file_may_name_its_own_encoding():
    xml = '<?xml version="1.0" encoding="windows-1254"?><a>Doğan</a>'
    assert decode_text(xml.encode("cp1254"), "a") == xml
    assert decode_text("田中".encode("iso2022_jp"), "a") == "田中"


def test_any_bytes_give_text_or_a_clear_error():
    chance = random.Random(0)
    for _ in range(150):
        data, warnings = bytes(chance.choices(range(1, 256), k=chance.choice([1, 2, 5, 40]))), []
        with suppress(RedraftError):
            assert "\ufffd" not in decode_text(data, "a", warnings=warnings) or "damaged" in warnings[-1]


def test_unicode_needs_no_detector():
    code = (
        "import sys, lattice.base.textfile as t; t.decode_text('é'.encode(), 'a'); assert 'chardet' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
