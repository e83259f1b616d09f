"""Reading a user's file, and its text in whichever encoding it was saved."""

import codecs
import io
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from linesim.errors import InputError, Problem
from linesim.scenario.field_errors import shown

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_HIGH_WORD = re.compile(rb"[A-Za-z\xc0-\xff]+")
_LATIN_BY_THEMSELVES = {word.encode("cp1252") for word in ("à", "è", "é", "å", "×", "Ø", "ø")}
_SAMPLE = 200_000
_NEIGHBOURS = 10_000
_FOREIGN_RUN = re.compile(r"[^\x00-\x7f]{4,}")
_LEGIBLE = re.compile(r"[\s«»„“”’–—…•·°№µ²³±×а-яёіїєґў]|(?<![à-ÿ])[à-ÿ]{1,2}(?![à-ÿ])", re.IGNORECASE)
_CAPITAL_WITHIN = re.compile("[а-яёіїєґў][А-ЯЁІЇЄҐЎ]")
_SAVE_AS_UTF8 = "Save it as UTF-8 text."


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if path.exists() and not path.is_file():  # Reading a pipe or a device may never end.
            raise InputError(Problem("this is not a file.", "Give the name of a file.", str(path)))
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(Problem("there is no such file.", _hint_for_missing(path), str(path))) from None
    except (OSError, ValueError) as error:
        cause = f"cannot be read: {getattr(error, 'strerror', error)}."
        raise InputError(Problem(cause, "Check its name, and who may read it.", str(path))) from None
    if len(content) > limit:
        raise InputError(Problem("the file is too large.", f"The limit is {limit / 1e6:g} MB.", str(path)))
    return content


def _hint_for_missing(path: Path) -> str:
    """Windows hides the ending of a name, and Notepad adds one of its own."""
    with suppress(OSError):
        for other in sorted(islice(path.parent.iterdir(), _NEIGHBOURS)):
            if f"{other.name}.".casefold().startswith(f"{path.name}.".casefold()) and other.is_file():
                return f"Did you mean {shown(other.name)}?"
    return "Check its name and folder."


def decode(content: bytes, file: str) -> str:
    """The text, with every line ending as \\n and accents composed."""
    try:
        text = content.decode(encoding := _encoding(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(Problem("the text is in no known encoding.", _SAVE_AS_UTF8, file, line)) from None
    if encoding.startswith("cp") and (garbled := _garbled(text)):
        line = text.count("\n", 0, garbled.start()) + 1
        cause = "the text is in an encoding other than Unicode, Windows-1251 or Windows-1252."
        raise InputError(Problem(cause, _SAVE_AS_UTF8, file, line))
    if text.count("\0") > len(text) / 20:  # A few pad the fields of some exports.
        raise InputError(Problem("this is not a text file.", _SAVE_AS_UTF8, file))
    text = text.replace("\ufeff", "").replace("\0", "").rstrip("\x1a")
    for ending in ("\r\r\n", "\r\n", "\r"):  # Some exports on Windows write the first.
        text = text.replace(ending, "\n")
    return unicodedata.normalize("NFC", text)


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    if (start := content[:4096]).count(0) > len(start) / 20:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    text = content.decode("utf-8", "replace")
    broken = text.count("\ufffd") - content.count("\ufffd".encode())
    valid = len(text) - len(text.encode("ascii", "ignore")) - broken
    # UTF-8 with a stray byte is refused at that byte: as a code page all its other letters would be garbled.
    return "utf-8" if valid >= broken else _code_page(content)


def _code_page(content: bytes) -> str:
    """A Cyrillic word is all high bytes; a Western one has a few among plain letters.

    Statistical detectors need more text than the two or three words that such a file may hold.
    """
    cyrillic = western = 0
    for word in _HIGH_WORD.findall(b" ".join(_not_ascii(content))[:_SAMPLE]):
        if word.isascii():
            continue
        if min(word) >= 0xC0 and word not in _LATIN_BY_THEMSELVES:
            cyrillic += len(word)
        else:
            western += 1
    return "cp1251" if cyrillic > western else "cp1252"


def _not_ascii(content: bytes) -> Iterator[bytes]:
    return islice((line for line in io.BytesIO(content) if not line.isascii()), 1000)


def _garbled(text: str) -> re.Match[str] | None:
    """Find text that was decoded with the wrong code page, such as Chinese or DOS text.

    Returns the first illegible run of non-ASCII characters, if at least half of the runs are illegible.
    """
    runs = list(_FOREIGN_RUN.finditer(text[:_SAMPLE]))
    odd = [run for run in runs if _LEGIBLE.sub("", run[0]) or len(_CAPITAL_WITHIN.findall(run[0])) > 1]
    return odd[0] if odd and 2 * len(odd) >= len(runs) else None
