"""The one table of commands behind menus, keys and hints."""

from __future__ import annotations

from typing import NamedTuple

from editor.settings import Settings


class Command(NamedTuple):
    id: str
    title: str
    keys: tuple[str, ...] = ()
    needs_job: bool = True


def _command(name: str, title: str, *keys: str) -> Command:
    return Command(name, title, keys)


def _always(name: str, title: str, *keys: str) -> Command:
    return Command(name, title, keys, needs_job=False)


MENUS: dict[str, list[list[Command]]] = {
    "&File": [
        [
            _always("open", "Open a job or recording…", "Ctrl+O"),
            _always("open-folder", "Open a Kaldi decode…", "Ctrl+Shift+O"),
            _always("open-next", "Open the next waiting file"),
            _always("cancel-opening", "Cancel opening"),
            _always("work-folder", "Choose the work folder…"),
            _always("demo-parliament", "Open the parliament demo"),
            _always("demo-medical", "Open the medical demo"),
        ],
        [
            _command("details", "Document details…", "Ctrl+Shift+I"),
            _command("take-details", "Take the details that the dictation names", "Ctrl+9"),
            _command("relink", "Locate the audio…"),
            _command("import-report", "What was imported"),
            _command("summary", "Summary of the work"),
        ],
        [
            _command("finish", "Finish the job…", "Ctrl+Shift+Return"),
            _command("finish-next", "Finish, export and open the next", "Ctrl+N"),
            _command("learn", "Learn from this job"),
            _command("export", "Export…", "Ctrl+E"),
            _command("print", "Print…", "Ctrl+Shift+P"),
        ],
        [_command("close-job", "Close the job", "Ctrl+W"), _always("quit", "Quit", "Ctrl+Q")],
    ],
    "&Edit": [
        [
            _command("undo", "Undo", "Ctrl+Z"),
            _command("redo", "Redo", "Ctrl+Shift+Z", "Ctrl+Y"),
            _command("history", "Changes and earlier versions…", "Ctrl+Shift+H"),
        ],
        [
            _command("cut", "Cut", "Ctrl+X"),
            _command("copy", "Copy", "Ctrl+C"),
            _command("paste", "Paste", "Ctrl+V"),
            _command("select-all", "Select all", "Ctrl+A"),
        ],
        [
            _command("find", "Find and replace", "Ctrl+F", "Ctrl+H"),
            _command("find-next", "Find next", "Ctrl+G"),
            _command("find-previous", "Find previous", "Ctrl+Shift+G"),
        ],
        [
            _command("spelling-next", "Next misspelt word", "Ctrl+Shift+L"),
            _always("dictionary", "Spelling dictionary…"),
        ],
        [
            _command("template", "Insert a template…", "Ctrl+Shift+T"),
            _command("next-field", "Next field", "F2"),
            _always("expand_abbreviations", "Expand abbreviations"),
            _always("abbreviations", "Abbreviations and templates…"),
        ],
    ],
    "F&ormat": [
        [
            _command("turn", "Start a speaker's turn…", "Ctrl+T"),
            _command("rename-speaker", "Rename speaker everywhere…", "Ctrl+Shift+N"),
            _command("heading", "Heading", "Ctrl+1"),
            _command("subheading", "Subheading"),
            _command("list", "Numbered list", "Ctrl+2"),
            _command("bullets", "Bullets", "Ctrl+Shift+X"),
            _command("quotation", "Indented quotation"),
        ],
        [
            _command("bold", "Bold", "Ctrl+B"),
            _command("italic", "Italic", "Ctrl+I"),
            _command("underline", "Underline", "Ctrl+U"),
            _command("superscript", "Superscript", "Ctrl+Up"),
            _command("subscript", "Subscript", "Ctrl+Down"),
        ],
        [
            _command("full-stop", "Full stop after this word", "Ctrl+.", "Ctrl+Shift+S"),
            _command("comma", "Comma after this word", "Ctrl+,", "Ctrl+Shift+C"),
            _command("question-mark", "Question mark after this word", "Ctrl+/", "Ctrl+Shift+Q"),
            _command("no-mark", "No mark after this word", "Ctrl+0"),
            _command("cycle-case", "Cycle case", "Shift+F3", "Ctrl+Shift+U"),
        ],
        [
            _command("split", "Split the paragraph before this word", "Ctrl+M"),
            _command("join", "Join with the next paragraph", "Ctrl+Shift+M"),
        ],
    ],
    "&Table": [
        [_command("table", "Insert a table…"), _command("text-to-table", "Turn text into a table…")],
        [
            _command("row-above", "Insert a row above"),
            _command("row-below", "Insert a row below"),
            _command("column-before", "Insert a column before"),
            _command("column-after", "Insert a column after"),
            _command("header-row", "Header row"),
        ],
        [
            _command("delete-row", "Delete the row"),
            _command("delete-column", "Delete the column"),
            _command("delete-table", "Delete the table"),
            _command("table-to-text", "Turn the table into text"),
        ],
    ],
    "&Review": [
        [
            _command("accept", "Accept the proposal", "Tab"),
            _command("reject", "Reject the proposal", "Esc"),
            _command("accept-all", "Accept all proposals in view", "Ctrl+Shift+A"),
            _command("next-proposal", "Next proposal", "Ctrl+J"),
            _command("previous-proposal", "Previous proposal", "Ctrl+Shift+J"),
        ],
        [
            _command("alternatives", "List alternatives", "Ctrl+L", "Alt+Down"),
            _command("next-doubt", "Next doubtful word", "Ctrl+D"),
            _command("previous-doubt", "Previous doubtful word", "Ctrl+Shift+D"),
            _command("spoken", "Show the spoken words", "Ctrl+K"),
            _command("confirm", "Pass this segment as right", "Ctrl+Return"),
        ],
        [
            _command("inaudible", "Flag as inaudible", "Ctrl+3"),
            _command("query", "Query to the author…", "Ctrl+4"),
            _command("next-flag", "Next open point", "Ctrl+5"),
            _command("settle-flag", "Settle this point", "Ctrl+6"),
            _command("turn-guess", "Turn this guess into its other reading", "Ctrl+7"),
            _command("flags", "List open points", "F12"),
        ],
    ],
    "&Audio": [
        [
            _command("play", "Play or pause", "F9", "Ctrl+Space"),
            _command("play-from-caret", "Play from the caret", "F5"),
            _command("back", "Back", "F7"),
            _command("forward", "Forward", "F8"),
            _command("join-cursors", "Join or part caret and audio", "F6"),
        ],
        [
            _command("replay-word", "Replay this word", "Shift+F5"),
            _command("replay-sentence", "Replay this sentence", "Ctrl+R"),
            _command("next-unheard", "Play the next speech never heard", "Ctrl+8"),
            _command("loop", "Loop this sentence or the selection", "Ctrl+Shift+R"),
        ],
        [
            _command("slower", "Slower", "F3"),
            _command("faster", "Faster", "F4"),
            _command("normal-speed", "Normal speed", "Shift+F4"),
            _command("quieter", "Less boost", "Shift+F7", "Ctrl+F7"),
            _command("louder", "More boost", "Shift+F8", "Ctrl+F8"),
        ],
        [
            _always("review_mode", "Review mode: fast where sure", "Shift+F9", "Ctrl+F9"),
            _always("skip_silences", "Skip long silences"),
            _always("pause_while_typing", "Pause while typing"),
        ],
        [_command("sound", "Device, channel and steps…"), _always("pedals", "Set up a foot pedal…")],
    ],
    "Offi&ce": [
        [_always("queue", "Show the queue, or go back", "Ctrl+Shift+W"), _always("take-next", "Take the next job")],
        [
            _always("routing", "Priority and due time…"),
            _always("archive", "Archive, or bring back"),
            _always("delete-jobs", "Delete the selected jobs…"),
        ],
        [
            _command("send-for-review", "Send for review…"),
            _command("begin-review", "Begin the review"),
            _command("send-back", "Send back to the typist…"),
        ],
        [
            _command("changes", "Who changed what", "Ctrl+Shift+V"),
            _command("next-change", "Next change to judge", "Ctrl+Shift+Y"),
            _command("previous-change", "Previous change to judge"),
            _command("accept-change", "Accept this change"),
            _command("reverse-change", "Reverse this change"),
            _command("accept-changes", "Accept the remaining changes…"),
        ],
        [
            _always("recognise_arrivals", "Recognise arriving recordings on this computer"),
            _always("try-again", "Try the failed recordings again"),
            _always("folder-rule", "Rule for a folder…"),
        ],
        [
            _always("split-sitting", "Split this sitting into turns…"),
            _always("join-turns", "Join a sitting’s turns…"),
            _always("members", "Import a sitting’s members…"),
            _command("lead-in", "Play this turn’s lead-in"),
            _command("run-out", "Play this turn’s run-out"),
        ],
        [_always("counts", "Counts by typist…")],
        [_always("your-name", "Your name…")],
    ],
    "A&ssistance": [
        [
            _always("eagerness=cautious", "Cautious proposals"),
            _always("eagerness=normal", "Normal proposals"),
            _always("eagerness=eager", "Eager proposals"),
        ],
        [
            _always("complete_words", "Complete words while typing"),
            _always("capitalise_sentences", "Start sentences with a capital"),
        ],
        [
            _always("quotes=house", "Apostrophes and quotes in the house’s style"),
            _always("quotes=curly", "Curly apostrophes and quotes"),
            _always("quotes=straight", "Straight apostrophes and quotes"),
            _always("quotes=typed", "Apostrophes and quotes as typed"),
        ],
        [
            _always("carry_over=profile", "Learn across jobs of a profile"),
            _always("carry_over=speaker", "Learn across jobs of a speaker"),
            _always("carry_over=off", "Learn within each job only"),
        ],
        [
            _always("profile=parliament", "Draft new jobs as parliamentary speech"),
            _always("profile=medical", "Draft new jobs as medical dictation"),
            _always("choose-profile", "Draft new jobs with a profile folder…"),
        ],
        [_always("memory", "Memory and glossary…")],
    ],
    "&View": [
        [
            _always("larger", "Larger text", "Ctrl+=", "Ctrl++"),
            _always("smaller", "Smaller text", "Ctrl+-"),
            _always("shade_doubt", "Shade doubtful words"),
        ],
        [_always("theme=system", "System colours"), _always("theme=light", "Light"), _always("theme=dark", "Dark")],
    ],
    "&Help": [
        [_always("palette", "Find a command…", "Ctrl+P"), _always("keys", "Keys…", "F1")],
        [_always("manual", "Manual…"), _always("doctor", "Check this computer…"), _always("about", "About Redraft")],
    ],
}
"""Menus, as groups of commands. An id that names a setting toggles it, and `setting=value` chooses that value."""

MAC_KEYS = {
    "play": ("Meta+S",),
    "play-from-caret": ("Meta+Shift+S",),
    "back": ("Meta+R",),
    "forward": ("Meta+G",),
    "join-cursors": ("Meta+J",),
    "replay-word": ("Meta+W",),
    "slower": ("Meta+-",),
    "faster": ("Meta+=", "Meta++"),
    "normal-speed": ("Meta+0",),
    "quieter": ("Meta+Shift+U",),
    "louder": ("Meta+U",),
    "review_mode": ("Ctrl+Shift+E",),
    "next-field": ("Meta+X",),
    "question-mark": ("Meta+/",),
    "cycle-case": ("Ctrl+Shift+U",),
    "superscript": ("Meta+Ctrl+=",),
    "subscript": ("Meta+Ctrl+-",),
    "split": ("Ctrl+Shift+B",),
    "flags": ("Ctrl+Shift+P",),
    "print": ("Ctrl+Alt+P",),
    "keys": ("Ctrl+Shift+K",),
}
"""These come first on a Mac, where the usual key is taken or needs fn. Meta is its Control key."""

COMMANDS = {command.id: command for groups in MENUS.values() for group in groups for command in group}
MENU_OF = {c.id: title.replace("&", "") for title, groups in MENUS.items() for group in groups for c in group}


def setting_of(name: str, settings: Settings) -> tuple[str, object] | None:
    """The setting that a command changes, if it does, and the value that it gives."""
    setting, chooses, choice = name.partition("=")
    value = getattr(settings, setting, None)
    return (setting, choice) if chooses else (setting, not value) if isinstance(value, bool) else None
