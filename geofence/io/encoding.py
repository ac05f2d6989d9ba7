"""Text in any usual encoding, as UTF-8."""

import codecs
import re
import unicodedata

from charset_normalizer import from_bytes

from geofence.errors import InputError
from geofence.io.options import is_encoding
from geofence.io.report import Kind, Report, quoted

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# For each code page, the bytes of its language's everyday letters.
EVERYDAY = {
    "cp932": rb"(?:[\x81-\x83\x88-\x98][\x40-\xfc])+",
    "cp949": rb"(?:[\xb0-\xc8][\xa1-\xfe])+",
    "gb18030": rb"(?:[\xa1-\xa3\xb0-\xd7][\xa1-\xfe])+",
    "cp1251": rb"[\xa8\xc0-\xdf]?[\xb3\xb8\xba\xbf\xe0-\xff]+|[\xc0-\xdf]{3,}",
}
OTHER_CODE_PAGES = ["big5", "cp1253", "cp1255", "cp1256", "cp874"]
DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w-]+)""")
FOREIGN_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*+[\x80-\xff][A-Za-z\x80-\xff]*")
CODE_FENCE = re.compile(rb"\s*```\w*[ \t]*[\r\n]")
SAMPLE_BYTES, SAMPLE_WORDS = 200_000, 300


def as_utf8(content: bytes, encoding: str | None, report: Report) -> bytes:
    content = content.removeprefix(codecs.BOM_UTF8)
    if wide := _wide_encoding(content):
        content = content.decode(wide, "replace").encode()
    elif re.search(rb"[\x00-\x08]", content[:2000]) and _is_binary(content[:2000]):
        raise InputError("It is not text, nor any other format that can be read.")
    elif not content.isascii():
        try:
            content.decode()
        except UnicodeDecodeError as error:
            content = _legacy(content, max(0, error.start - 2000), encoding, report)
    if fence := CODE_FENCE.match(content):
        content = content[fence.end() :].rstrip().removesuffix(b"```")
    return content.replace(b"\0", b"").removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")


def _is_binary(head: bytes) -> bool:
    """Loggers pad text with NULs, so those alone do not count."""
    return len(re.findall(rb"[\x01-\x08\x0e-\x19]", head)) > len(head) / 100


def _wide_encoding(content: bytes) -> str | None:
    for mark, name in MARKS.items():
        if content.startswith(mark):
            return name
    even, odd = content[0:200:2], content[1:200:2]
    for name, zeros, letters in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if zeros.count(0) > len(zeros) / 2 and letters.count(0) < len(letters) / 10:
            return name
    return None


def _legacy(content: bytes, start: int, encoding: str | None, report: Report) -> bytes:
    declared = found[1].decode() if (found := DECLARED.match(content)) else "utf"
    if not encoding and is_encoding(declared) and "utf" not in declared.lower():
        encoding = declared
    if encoding:
        return content.decode(encoding, "replace").encode(errors="replace")
    words = list(dict.fromkeys(FOREIGN_WORD.findall(content[start : start + SAMPLE_BYTES])))
    guess = _guess(words[:SAMPLE_WORDS])
    examples = (quoted(word.decode(guess, "replace")) for word in words if not _fits(word, "utf-8"))
    template = f"Text that is not UTF-8 was read as {guess}. If names look wrong, set the encoding"
    report.add(Kind.WARNING, template, examples=examples)
    if guess == "cp1252":  # Edits in two programs leave such bytes among UTF-8, which is kept.
        return content.decode(errors="surrogateescape").translate(_STRAY_BYTES).encode()
    return content.decode(guess, "replace").encode()


_STRAY_BYTES = {0xDC00 + n: bytes([n]).decode("cp1252", "replace") for n in range(128, 256)}


def _fits(word: bytes, encoding: str) -> bool:
    return "\ufffd" not in word.decode(encoding, "replace")


def _guess(words: list[bytes]) -> str:
    """A few names are too little for statistics alone, so plain signs are tried first."""
    stray = b" ".join(words).decode(errors="surrogateescape")
    good, bad = (len(re.findall(span, stray)) for span in ("[\x80-\ud7ff]", "[\udc80-\udcff]"))
    western = [word for word in words if re.search(rb"[A-Za-z]{2}|^.?.?.$", word)]
    if good >= bad or (len(western) > len(words) / 2 and not _has_run(words)):
        return "cp1252"
    for name, letters in EVERYDAY.items():
        rest = [re.sub(rb"[A-Za-z]", b"", re.sub(letters, b"", word)) for word in words]
        if rest.count(b"") >= 0.9 * len(words) and all(_fits(word, name) for word in words):
            return name
    best = from_bytes(b" ".join(words), cp_isolation=[*EVERYDAY, *OTHER_CODE_PAGES]).best()
    return best.encoding if best else "cp1252"


def _has_run(words: list[bytes]) -> bool:
    return any(re.search(rb"[\x80-\xff]{4}", word) for word in words)


def tidy(value: object) -> str:
    """A name as it looks: composed accents, plain spaces, no colour codes or control characters."""
    text = "" if value is None else str(value)
    if not (text.isascii() and text.isprintable()):
        text = re.sub(r"\x1b\[[\d;]*m", "", text.encode(errors="replace").decode())
        text = re.sub(r"[\x00-\x1f\x7f-\xa0\u202f]+", " ", unicodedata.normalize("NFC", text))
    return text.strip()
