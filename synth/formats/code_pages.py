"""Guessing a text's Windows code page from the spelling of its words."""

import re
import unicodedata

_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)["']""")
_PUNCTUATION = "\xa0°ºª±×·–—‘’“”„…«»€£§©®™´²³µ№•"
_SAMPLE_BYTES = 200_000

# Each East Asian code page keeps its punctuation and everyday characters in a few rows of byte pairs.
_EVERYDAY = {
    "gb18030": re.compile(rb"[\xa1\xa3\xb0-\xd7][\xa1-\xfe]"),
    "cp949": re.compile(rb"[\xa1\xa3\xb0-\xc8][\xa1-\xfe]"),
    "cp950": re.compile(rb"[\xa1\xa4-\xc6][\x40-\x7e\xa1-\xfe]"),
    "cp932": re.compile(rb"[\x81-\x83\x88-\x98][\x40-\xfc]"),
}
_EVERYDAY_SHARE = 0.9
_FEWEST_CHARACTERS = 8
_FEWEST_KOREAN_CHARACTERS = 30  # Korean's rows lie within Chinese's, so only length tells them apart


def first_foreign_byte(data: bytes) -> int:
    found = re.search(rb"[\x80-\xff]", data)
    return found.start() if found else 0


def likely_code_page(data: bytes) -> str | None:
    """None if the text is too short or too odd to tell."""
    if (declared := _DECLARATION.match(data)) and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    start = data.rfind(b"\n", 0, first_foreign_byte(data)) + 1
    sample = b"\n".join(
        line for line in data[start : start + _SAMPLE_BYTES].splitlines() if not line.isascii()
    )
    if re.search(rb"[\xc2\xc3\xd0\xd1][\x80-\xbf]", sample) and _is_mostly_utf8(sample):
        return None
    pairs = re.findall(rb"[\x80-\xff].?", sample)
    for encoding, reads_well in (("cp1252", _is_latin), ("cp1251", _is_cyrillic), ("cp1250", _is_latin)):
        if reads_well(_foreign_words(sample.decode(encoding, errors="replace"))):
            return None if _may_be_asian(sample, pairs) else encoding
    return _asian_code_page(set(pairs))


def _may_be_asian(sample: bytes, pairs: list[bytes]) -> bool:
    """A short East Asian word can read as Cyrillic capitals, or as signs and single letters."""
    has_word = re.search(rb"([\x80-\xff].){2}", sample) is not None
    return has_word and any(all(map(rows.fullmatch, pairs)) for rows in _EVERYDAY.values())


def _asian_code_page(characters: set[bytes]) -> str | None:
    readings = [
        encoding
        for encoding, rows in _EVERYDAY.items()
        if sum(bool(rows.fullmatch(each)) for each in characters) >= _EVERYDAY_SHARE * len(characters)
    ]
    if "cp949" in readings:
        return "cp949" if len(characters) >= _FEWEST_KOREAN_CHARACTERS else None
    return readings[0] if len(readings) == 1 and len(characters) >= _FEWEST_CHARACTERS else None


def _is_mostly_utf8(sample: bytes) -> bool:
    """Whether lines of UTF-8 were mixed with lines of a code page."""
    return any("\ufffd" not in line for line in sample.decode(errors="replace").splitlines())


def _foreign_words(text: str) -> list[str]:
    words = re.findall(rf"[^\x00-\x40\x5b-\x60\x7b-\x7f{_PUNCTUATION}]+|[£³][^\W\d]{{2,}}", text)
    return [word for word in words if not word.isascii()]


def _is_spelled(word: str) -> bool:
    return word.isalpha() and (word.isupper() or word[1:] == word[1:].lower())


def _is_latin(words: list[str]) -> bool:
    """Latin words have few accented letters, whereas another alphabet that is misread has little else."""
    return all(
        _is_spelled(word) and (len(word) == 1 or any(map(str.isascii, word))) and not _has_run(word)
        for word in words
    )


def _has_run(word: str) -> bool:
    return re.search(r"[^\x00-\x7f]{4}", word) is not None


def _is_cyrillic(words: list[str]) -> bool:
    letters = "".join(words).lower()
    vowels = sum(map(letters.count, "аеёиоуыэюяіїє"))
    return (
        all(map(_is_spelled, words))
        and all(unicodedata.name(letter, "").startswith("CYRILLIC") for letter in set(letters))
        and 0.28 * len(letters) <= vowels <= 0.65 * len(letters)
    )
