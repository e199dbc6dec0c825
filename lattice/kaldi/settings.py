"""The LM weight, word penalty and frame shift that a decode records."""

import math
import re
from pathlib import Path
from typing import NamedTuple

from lattice.base.errors import RedraftError
from lattice.base.textfile import read_text
from lattice.kaldi.layout import Decode, first_file
from lattice.kaldi.relocate import is_file

FEATURE_SHIFT = 0.01
_SCORE_NAME = re.compile(r"[wc]er_(\d+(?:\.\d+)?)(?:_(-?\d+(?:\.\d+)?))?$")
_ERROR_RATE = re.compile(r"%[WC]ER (\d+(?:\.\d+)?)(?: \[ *(\d+))?")
_SMALL_FILE_BYTES = 1 << 20


class Recorded(NamedTuple):
    value: float
    path: Path


def find_lm_weight(decode: Decode) -> Recorded | None:
    return _scoring_choice(decode, "lmwt", 1)


def find_word_penalty(decode: Decode) -> Recorded | None:
    return _scoring_choice(decode, "wip", 2)


def find_frame_shift(decode: Decode, data_folder: Path | None) -> Recorded | None:
    """A data folder's frame_shift is that of the features, which a chain model then subsamples."""
    folders = [decode.folder, decode.folder.parent]
    if path := first_file(folder / "frame_shift" for folder in folders):
        return Recorded(_read_number(path, 1e-4, 1), path)
    if path := first_file(folder / "frame_subsampling_factor" for folder in folders):
        return Recorded(round(_read_number(path, 1, 100) * find_feature_shift(data_folder), 9), path)
    return None


def find_feature_shift(data_folder: Path | None) -> float:
    if data_folder and is_file(data_folder / "frame_shift"):
        return _read_number(data_folder / "frame_shift", 1e-4, 1)
    return FEATURE_SHIFT


def _scoring_choice(decode: Decode, name: str, name_part: int) -> Recorded | None:
    scoring = decode.folder / "scoring_kaldi"
    if path := first_file(scoring / details / name for details in ("wer_details", "cer_details")):
        return Recorded(_read_number(path, 1e-6 if name == "lmwt" else -1e6, 1e6), path)
    if path := first_file([scoring / "best_wer", scoring / "best_cer"]):
        chosen = _SCORE_NAME.search(read_text(path, _SMALL_FILE_BYTES).strip())
    else:
        path = _best_score_file(decode.folder)
        chosen = _SCORE_NAME.match(path.name) if path else None
    return Recorded(float(chosen[name_part]), path) if path and chosen and chosen[name_part] else None


def _best_score_file(folder: Path) -> Path | None:
    """Of the files wer_LMWT and wer_LMWT_WIP, the one with the lowest error rate."""
    for pattern in ("wer_*", "cer_*"):
        scores = [
            (float(rate[1]), int(rate[2] or 0), path)
            for path in folder.glob(pattern)
            if _SCORE_NAME.match(path.name) and is_file(path) and (rate := _ERROR_RATE.search(read_text(path)))
        ]
        if scores:
            return min(scores)[2]
    return None


def _read_number(path: Path, least: float, most: float) -> float:
    try:
        value = float(read_text(path, _SMALL_FILE_BYTES))
    except ValueError:
        value = math.nan
    if not least <= value <= most:
        raise RedraftError(f"{path} should hold one number from {least:g} to {most:g}.")
    return value
