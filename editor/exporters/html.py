"""One web page in which a click on a word plays it."""

import os
from base64 import b64encode
from hashlib import sha256
from html import escape
from urllib.parse import quote

from editor.exporters.blocks import Run
from editor.exporters.markup import Markup, levelled
from editor.exporters.tables import Table
from editor.exporters.transcript import DRAFT, DRAFT_NOTICE, Transcript

_STYLE = """
:root { color-scheme: light dark }
body { font: 1.1rem/1.6 Charter, Cambria, "Times New Roman", serif }
body { max-width: 42rem; margin: 2rem auto 7rem; padding: 0 1rem }
header { border-bottom: 1px solid; font-size: .9rem } header:empty { display: none } header p { margin: .2rem 0 }
h1 { font-size: 1.6rem } h2 { font-size: 1.2rem } h3 { font-size: 1.1rem; font-style: italic }
.stamp { color: GrayText; font-size: .85rem } sup, sub { line-height: 0; font-size: .7em }
.table { overflow-x: auto; margin: 1rem 0 } table { border-collapse: collapse; width: 100%; line-height: 1.35 }
table { font-size: 1rem } :focus-visible { outline-offset: 2px }
th, td { border: 1px solid gray; padding: .3rem .5rem; vertical-align: top; height: 1.35em }
th { background: #8882 } th:not([align]) { text-align: start }
li[dir=rtl] { margin-right: 2.5rem } [data-start] { scroll-margin: 2rem 0 8rem }
[data-start] { cursor: pointer } [data-start]:hover { text-decoration: underline }
.playing { background: Highlight; color: HighlightText }
footer { position: fixed; inset: auto 0 0; padding: .5rem; background: Canvas; text-align: center }
audio { width: min(42rem, 100%) } audio[hidden] { display: none }
footer p { margin: 0; font: .8rem sans-serif; color: GrayText }
@media print { footer { display: none } }
"""
_KEYS = '<p lang="en">Click a word to play it. Or Tab to the text: arrows move, Enter plays, Space pauses.</p>'
_SCRIPT = """
const players = [...document.querySelectorAll("audio")], notice = document.getElementById("notice");
const main = document.querySelector("main"), words = [...main.querySelectorAll("[data-start]")];
const paragraphOf = word => word.closest("p, li, h2, h3, tr");
let lit, current = words[0];
// The text is one stop for Tab, however many words it has.
if (current) current.tabIndex = 0;
function moveTo(word) {
  if (!word) return;
  const left = current;
  (current = word).tabIndex = 0;
  word.focus();
  if (left !== word) left.removeAttribute("tabindex");
}
function play(word) {
  const player = document.getElementById("audio-" + word.dataset.audio);
  notice.textContent = player ? "" : "There is no audio for this passage.";
  if (!player) return;
  for (const other of players) if (other.hidden = other !== player) other.pause();
  player.currentTime = Number(word.dataset.start);
  player.play().catch(error => {
    if (error.name !== "AbortError")
      notice.textContent = "Cannot play " + player.title + ". It may have moved, or this browser lacks its format.";
  });
}
main.addEventListener("click", event => {
  const word = event.target.closest("[data-start]");
  if (!word || String(getSelection())) return;
  moveTo(word);
  play(word);
});
main.addEventListener("keydown", event => {
  if (event.target !== current || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
  const at = words.indexOf(current), onward = getComputedStyle(current).direction === "rtl" ? -1 : 1;
  const player = players.find(one => !one.hidden);
  const opensParagraph = (word, n) => !n || paragraphOf(word) !== paragraphOf(words[n - 1]);
  const action = {
    ArrowRight: () => moveTo(words[at + onward]),
    ArrowLeft: () => moveTo(words[at - onward]),
    ArrowDown: () => moveTo(words.find((word, n) => n > at && opensParagraph(word, n))),
    ArrowUp: () => moveTo(words.findLast((word, n) => n < at && opensParagraph(word, n))),
    Enter: () => play(current),
    " ": () => !player?.played.length ? play(current) : player.paused ? player.play() : player.pause(),
  }[event.key];
  if (action) event.preventDefault(), action();
});
for (const player of players) {
  // In the order of speech, which is not the text's once a passage has been moved.
  const spoken = words.filter(word => "audio-" + word.dataset.audio === player.id)
    .map(word => [Number(word.dataset.start), word]).sort((one, other) => one[0] - other[0]);
  const light = () => {
    // A seek may land a hair before the time that was asked for.
    const time = player.currentTime + .002, word = spoken.findLast(([start]) => start <= time)?.[1];
    if (player.hidden || word === lit) return;
    lit?.classList.remove("playing");
    (lit = word)?.classList.add("playing");
  };
  // A player tells its time only four times a second, which would skip short words.
  let frame;
  const follow = () => {
    light();
    cancelAnimationFrame(frame);
    if (!player.paused) frame = requestAnimationFrame(follow);
  };
  player.addEventListener("timeupdate", follow);
}
"""


def render(transcript: Transcript) -> bytes:
    players: list[str] = []
    for index, recording in enumerate(transcript.recordings):
        if link := transcript.audio_link(recording):
            url, hidden = quote(os.fsencode(link)), " hidden" * bool(players)
            name = escape(os.fsencode(link).decode(errors="replace"))
            players.append(
                f'<audio id="audio-{index}" src="{url}" title="{name}" preload="none" controls{hidden}></audio>'
            )
    header = "".join(f"<p>{escape(line)}</p>" for line in (transcript.masthead, transcript.particulars) if line)
    if not transcript.finished:
        header = f"<p><strong>{DRAFT_NOTICE}</strong></p>{header}"
    language = transcript.language and f' lang="{transcript.language}"'
    # The browser runs this one script and no other.
    policy = f"script-src 'sha256-{b64encode(sha256(_SCRIPT.encode()).digest()).decode()}'; object-src 'none'"
    return f"""<!DOCTYPE html>
<html{language} itemscope itemtype="https://schema.org/CreativeWork">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta itemprop="creativeWorkStatus" content="{"Final" if transcript.finished else DRAFT}">
<title>{escape(transcript.details.title or "Transcript")}</title>
<style>{_STYLE}</style>
</head>
<body>
<header>{header}</header>
<main>
{_PlayableMarkup().title_and_text(transcript)}
</main>
<footer><div id="notice" role="status"></div>{"".join(players)}{_KEYS * bool(players)}</footer>
<script>{_SCRIPT}</script>
</body>
</html>
""".encode()


class _PlayableMarkup(Markup):
    def table(self, table: Table, attributes: str = "") -> str:
        return f'<div class="table">{super().table(table, attributes)}</div>'

    def words(self, run: Run) -> str:
        spans = run.written(
            lambda w: f'<span data-audio="{w.recording}" data-start="{w.start:.3f}">{levelled(w.stretches)}</span>'
        )
        return f'<mark title="{escape(run.query)}">{spans}</mark>' if run.query else spans
