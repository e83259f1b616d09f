"""Reading a user's file, and its text in whichever encoding it was saved."""

import codecs
import io
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from pathlib import Path

from linesim.errors import InputError, Problem
from linesim.scenario.field_errors import BadValueError, shown
from linesim.scenario.parsing.file_access import check_access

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
_ANY_WORD = re.compile(rb"[A-Za-z\x8a\x8c-\x8f\x9a\x9c-\x9f\xa3\xa5\xaa\xaf\xb3\xb9\xba\xbf-\xff]+")
_SIZE_SIGNS = (b"\xd8", b"\xd7", b"\xf8", b"\xb3", b"m\xb3")
_SIGN_IN_A_WORD = re.compile(
    r"(?<=[A-Za-z])[£¥¹³¿¯¼¾\ufffd](?=[A-Za-z])|[£¥¯](?=[a-z])|(?<=[a-z]{2})[¹¿\ufffd]"
)
_ALPHABETS = (
    *("äöüßé", "àâæçéèêëîïôœùûüÿ", "áéíñóúü", "áâãàçéêíóôõú", "àèéìòù", "åäöæøé", "áéíóúýþæöð"),
    *("áčďéěíňóřšťúůýžäĺľôŕ", "ąćęłńóśźż", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
)
_SAMPLE = 200_000
_NEIGHBOURS = 10_000
_FOREIGN_RUN = re.compile(r"[^\x00-\x7f]{4,}")
_LEGIBLE = re.compile(r"[\s«»„“”’–—…•·°№µ²³±×а-яёіїєґў]|(?<![à-ÿ])[à-ÿ]{1,2}(?![à-ÿ])", re.IGNORECASE)
_CAPITAL_WITHIN = re.compile("[а-яёіїєґў][А-ЯЁІЇЄҐЎ]")
_SAVE_AS_UTF8 = "Save it as UTF-8 text."


def read_bytes(path: Path, limit: int) -> bytes:
    check_access(path)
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


def decode(content: bytes, file: str, given: str | None = None) -> str:
    """The text, with every line ending as \\n and accents composed. `given` is its encoding, if known."""
    try:
        text = content.decode(encoding := given or _encoding(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(Problem("the text is in no known encoding.", _SAVE_AS_UTF8, file, line)) from None
    if not given and encoding.startswith("cp") and (garbled := _garbled(text)):
        line = text.count("\n", 0, garbled.start()) + 1
        cause = "the text is in an encoding other than Unicode or Windows-1250, -1251 or -1252."
        raise InputError(Problem(cause, _SAVE_AS_UTF8, file, line))
    if text.count("\0") > len(text) / 20:  # A few pad the fields of some exports.
        raise InputError(Problem("this is not a text file.", _SAVE_AS_UTF8, file))
    text = text.replace("\ufeff", "").replace("\0", "").rstrip("\x1a")
    for ending in ("\r\r\n", "\r\n", "\r"):  # Some exports on Windows write the first.
        text = text.replace(ending, "\n")
    return unicodedata.normalize("NFC", text)


def encode_like(text: str, original: bytes) -> bytes:
    """The reverse of `decode`, with the encoding, byte-order mark and line ending of `original`."""
    encoding = _encoding(original).removesuffix("-sig")
    if encoding == "utf-16":
        encoding += "-be" if original.startswith(codecs.BOM_UTF16_BE) else "-le"
    before = original.decode(encoding, "replace")
    ending = next((each for each in ("\r\n", "\r") if each in before), "\n")
    whole = "\ufeff" * before.startswith("\ufeff") + text.replace("\n", ending)
    with suppress(UnicodeError, InputError):
        # A new word may not fit the code page, or may make the file look like another one.
        if decode(content := whole.encode(encoding), "") == text:
            return content
    return whole.encode("utf-8", "replace")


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
    sample = b" ".join(_not_ascii(content))[:_SAMPLE]
    return "cp1251" if cyrillic > western else min(("cp1252", "cp1250"), key=partial(_oddities, sample))


def _oddities(sample: bytes, code_page: str) -> int:
    """Signs in the midst of words, and letters that no one language has together."""
    text = sample.decode(code_page, "replace")
    letters = {each for each in text.lower() if each.isalpha() and not each.isascii()} - set("µºª")
    return len(_SIGN_IN_A_WORD.findall(text)) + min(len(letters - set(each)) for each in _ALPHABETS)


def doubt_about_encoding(content: bytes, file: str) -> list[str]:
    """A warning if a word would be another in a code page that fits as well."""
    if not (encoding := _encoding(content)).startswith("cp"):
        return []
    sample = b" ".join(_not_ascii(content))[:_SAMPLE]
    words = [word for word in _ANY_WORD.findall(sample) if not word.isascii() and word not in _SIZE_SIGNS]
    if encoding == "cp1251":
        doubtful = words[:1] if sum(map(len, words)) < 3 else []
    else:
        differ = [
            word for word in words if word.decode("cp1250", "replace") != word.decode("cp1252", "replace")
        ]
        is_clear = abs(_oddities(sample, "cp1250") - _oddities(sample, "cp1252")) > 1
        doubtful = [word for word in words if min(word) >= 0xC0] or ([] if is_clear else differ)
    return [
        f"{file}: its encoding cannot be told. It is read as Windows-{encoding[2:]}, which gives "
        f"{shown(word.decode(encoding, 'replace'))}. If that is wrong, give `encoding`, or save it as UTF-8."
        for word in doubtful[:1]
    ]


def read_encoding(value: object) -> str:
    try:
        b"".decode(name := codecs.lookup(str(value)).name)
        "a".encode(name)
    except (LookupError, ValueError):
        raise BadValueError(
            f"{shown(value)} is not an encoding.", "Give one such as cp1250 or utf-8."
        ) from None
    return name


def _not_ascii(content: bytes) -> Iterator[bytes]:
    return islice((line for line in io.BytesIO(content) if not line.isascii()), 1000)


def _garbled(text: str) -> re.Match[str] | None:
    """Find text that was decoded with the wrong code page, such as Chinese or DOS text.

    Returns the first illegible run of non-ASCII characters, if at least half of the runs are illegible.
    """
    runs = list(_FOREIGN_RUN.finditer(text[:_SAMPLE]))
    odd = [run for run in runs if _LEGIBLE.sub("", run[0]) or len(_CAPITAL_WITHIN.findall(run[0])) > 1]
    return odd[0] if odd and 2 * len(odd) >= len(runs) else None
