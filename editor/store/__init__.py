"""The job file: its layout and tables, its lock, its backups and its rescue.

Facts are JSON, and any may be absent:

    id, title, origin, inputs      which job this is, and what it was made from
    verbatim, profile, kind        how it was drafted
    findings, warnings             the import's report
    details                        `document/details.py`
    caret, track, seconds, progress, worked_seconds   the bookmark
    heard, watched                 [recording, start, end] of what was played, and played with its text on screen
    estimated                      the same form: where word times are only estimated
    given_confidences              the confidences are a transcript's own, not a lattice's
    finished, left_open            set by Finish, with what was still open then
    awaits_finish                  confirming every segment no longer finishes it, as after a change in the window
    hand_overs, routing, verdicts  `document/stages.py`, `document/routing.py`, `review/verdicts.py`
    ruled, export_owed             what the folder's rule gave it; that finishing has yet to export it
    credited                       a split sitting's pay, so that its turns do not earn it again
    archived, delivered            hidden from the queue; the export that finishing made
    turn, split, joined            `document/turn.py`, `office/turns`
    time_spent, finished_unnamed   [who, role, day, seconds]; when a job from before names were noted was finished
    language, spelling_language, document_language   as recognised, of the dictionary, and of the folder's rule

Attachments are compressed text:

    vocabulary, glossary           a word or term on each line
    sounds                         each recording's digest, length and fingerprint
    hearing N, rehearing N         Whisper's words for segment N with their rivals as [start, stop, words, margin in
                                   nats], and its latest answer after a fix
    hand-over N, replay STEP TIME  `traces.py`
    sitting                        in a turn: the whole sitting's recordings, and the words at its edges
"""
