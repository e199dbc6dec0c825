"""Starts the window, or says why it cannot."""

from __future__ import annotations

import gc
import os
import signal
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from editor.desktop.alerts import alert
from editor.desktop.instance import Reception, Request
from editor.ui.shell.heap import give_back_large_blocks
from editor.ui.shell.recovery.fault_reports import collect_crash, recording_crashes
from lattice.base.compiled import never_wait_for_compiler
from lattice.base.errors import RedraftError

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

_HEADLESS = "`redraft import`, `transcribe` and `export` work without one."
_USUAL_COLLECTING, _STARTING_MS = gc.get_threshold(), 3000


def launch(request: Request, reception: Reception) -> None:
    named = any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    if sys.platform not in ("win32", "darwin") and not named:
        raise RedraftError(f"There is no display to open the editor on (DISPLAY is not set). {_HEADLESS}")
    # Starting makes many objects and little garbage, and looking for it would take a tenth of the time.
    gc.set_threshold(200_000)
    try:
        from PySide6.QtCore import QtMsgType, qInstallMessageHandler
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        raise RedraftError(f"The editor lacks a library ({error}). `redraft doctor` says what to do.") from error

    def explain(kind: QtMsgType, context: object, message: str) -> None:
        # Qt aborts after a fatal message, so this is the last chance to leave in good order.
        if kind == QtMsgType.QtFatalMsg:
            display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
            cause = "It is not running, or Qt's system libraries are missing: `redraft doctor` names them."
            reception.close()
            alert(f"The display {display} cannot be opened. {cause} {_HEADLESS}")
            os._exit(1)

    qInstallMessageHandler(explain)
    application = QApplication(["redraft"])
    qInstallMessageHandler(None)
    prepare(application)
    crash = collect_crash()
    with recording_crashes():
        _run(request, reception, crash)


def prepare(application: QApplication) -> None:
    never_wait_for_compiler()
    give_back_large_blocks()
    # PySide reads and keeps the source of each module that is imported, for its `__feature__`, which we do not use.
    if feature := sys.modules.get("shibokensupport.feature"):
        vars(feature)["_mod_uses_pyside"] = lambda module: False
    application.setApplicationName("Redraft")
    application.setStyle("Fusion")
    # Painting calls into Python many times, and each call would wait this long for a busy worker thread.
    sys.setswitchinterval(0.0002)


def _run(request: Request, reception: Reception, crash: Path | None) -> None:
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    from editor.ui.shell.branding import brand
    from editor.ui.shell.recovery.faults import Faults, mention_crash
    from editor.ui.shell.window import Window
    from editor.ui.shell.window_geometry import WindowGeometry

    brand()
    window = Window(about_to_open=any(request))
    QTimer.singleShot(_STARTING_MS, window, partial(gc.set_threshold, *_USUAL_COLLECTING))
    WindowGeometry(window)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: QTimer.singleShot(0, window.close_unattended))
    # Python sees a signal only when it gets to run.
    heartbeat = QTimer(window)
    heartbeat.timeout.connect(lambda: None)
    heartbeat.start(500)
    with Faults(window).caught():
        window.show()
        if crash:
            mention_crash(window, crash)
        window.arrivals.begin(request, reception)
        window.intake.begin()
        QApplication.exec()
