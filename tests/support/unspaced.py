"""Jobs in scripts that are written without spaces. The sentences are made up."""

from editor.document.source import Recording, Source, SourceSegment
from editor.job.creating import create_job
from models.draft.stream import Heard
from models.text.scripts import split_run

CHINESE = "患者每天服用2.5mg阿司匹林，共1,200片。他说：“CT没有问题。”明天再来医院检查血压和血糖，然后决定是否调整剂量。"
JAPANESE = (
    "アムロジピンを２．５ミリグラム、毎朝「食後に」飲んでください。来週もう一度、血圧を測ってから量を決めましょう。"
)
THAI = "ให้ผู้ป่วยรับประทานยาวันละ 2 เม็ด หลังอาหารเช้าและเย็นแล้วกลับมาพบแพทย์อีกครั้งในสัปดาห์หน้าเพื่อตรวจความดันโลหิต"
UNIT_SECONDS = 0.2

# "他 每天 是 两 篇"; once 她 is known, 吃 and 片 follow.
TABLETS = """
0 1 他 0
1 2 每天 0
2 3 是 0
3 4 两 0
4 9 篇 0
0 5 她 1
5 6 每天 0
6 7 吃 0
7 8 两 0
8 9 片 0
"""


def written_job(path, *texts, profile=None, running_on=False, speaker="", title="Talk"):
    """A segment for each text, as an importer hands it over."""
    segments, now = [], 0.0
    for number, text in enumerate(texts, 1):
        units = [(unit, at) for run in text.split() for at, unit in enumerate(split_run(run))]
        times = [now + UNIT_SECONDS * at for at in range(len(units) + 1)]
        words = list(map(Heard, (unit for unit, _ in units), times, times[1:]))
        joined = [place for place, (_, at) in enumerate(units) if at or (running_on and not place)]
        fields = {"words": words, "joined": joined, "opens_paragraph": not running_on}
        segments.append(SourceSegment(f"s{number}", "talk", now, times[-1] - now, None, speaker, **fields))
        now = times[-1]
    create_job(path, Source(title, [Recording("talk")], segments), profile=profile)
    return path
