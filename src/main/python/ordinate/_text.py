"""Reads text as numbers, durations and dates. It mirrors `CellFormat` and its grammar in the Java package `format`."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property

EPOCH = datetime(1970, 1, 1)
DAY = timedelta(days=1)
SPACES = (
    "".join(map(chr, [*range(0x21), 0xA0, 0x1680, *range(0x2000, 0x200C)])) + "\u2028\u2029\u202f\u205f\u3000\ufeff"
)
_BLANK = "[ \t\xa0\u1680\u180e\u2000-\u200a\u202f\u205f\u3000]"

_GROUPING = " '\xa0\u202f\u2019"
_EXPONENT = r"([eE][-+]?\d+)?"
_PLAIN = re.compile(r"[-+\u2212]?(\d+\.?\d*|\.\d+)" + _EXPONENT, re.ASCII)
_WITH_POINT = re.compile(
    r"[-+\u2212]?(?!0,)(\d{1,3}([," + _GROUPING + r"]\d{3}){1,9}|\d\d?(,\d\d){1,9},\d{3}|\d*)(\.\d*)?" + _EXPONENT,
    re.ASCII,
)
_WITH_COMMA = re.compile(
    r"[-+\u2212]?(?!0\.)(\d{1,3}([." + _GROUPING + r"]\d{3}){1,9}|\d*)(,\d*)?" + _EXPONENT, re.ASCII
)
_LONGEST_AMOUNT = 100
_LONGEST_NUMBER = 400

_DURATION = re.compile(
    r"(?:(?P<days>-?\d{1,9}) days?(?:,? (?=.)|$))?"
    r"(?:(?P<sign>[-+]?)(?P<hours>\d{1,9}):(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:\.\d{1,9})?))?)?",
    re.ASCII,
)
_ISO_DURATION = re.compile(
    r"(?P<sign>-?)P(?=.)(?:(?P<days>\d+)D)?"
    r"(?:T(?=.)(?:(?P<hours>\d+)H)?(?:(?P<minutes>\d+)M)?(?:(?P<seconds>\d+(?:\.\d{0,9})?)S)?)?",
    re.ASCII,
)

_DAY_FIRST, _MONTH_FIRST = "d/M/y", "M/d/y"
_FIRST_SHORT_YEAR = 1969
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MONTH = (
    "(?P<month>jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?"
    "|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
_WEEKDAY = "(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_OFFSET = r"(?P<offset>[-+]\d\d(?::?\d\d)?)"


def _form(date: str) -> re.Pattern[str]:
    return re.compile(date + r"(?:(?:[T:]|,? +)(?P<clock>\d.*))?", re.ASCII | re.IGNORECASE)


_FORMS = [
    _form(r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)"),
    _form(r"(?=\d\d\.\d\d\.|\d+\.\d+\.\d{4})(?P<day>\d\d?)\.(?P<month>\d\d?)\." + _YEAR),
    _form(rf"(?:{_WEEKDAY},? )?(?P<day>\d\d?)[-/ ]?{_MONTH}[-/ ]?{_YEAR}"),
    _form(rf"(?:{_WEEKDAY},? )?{_MONTH}\.?[- ](?P<day>\d\d?)(?:, |[- ])(?P<year>\d{{4}})"),
]
_ORDERS = {
    order: _form(rf"(?P<{first}>\d\d?)(?:/|-(?=\d+-\d{{4}}))(?P<{second}>\d\d?)[-/]{_YEAR}")
    for order, first, second in [(_DAY_FIRST, "day", "month"), (_MONTH_FIRST, "month", "day")]
}
_CLOCK = re.compile(
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.(?P<fraction>\d{1,9}))?)?"
    rf"{_BLANK}?(?P<half>[AP]M)? ?(?:Z|UTC|GMT)?{_OFFSET}?",
    re.ASCII | re.IGNORECASE,
)
_FIELDS = {"M": "month", "L": "month", "d": "day", "H": "hour", "h": "hour", "m": "minute", "s": "second"}


@dataclass(frozen=True)
class TextFormat:
    """How the text of one column is read."""

    form: str
    missing: frozenset[str]
    decimal: str
    symbol: str
    pattern: str

    @cached_property
    def missing_numbers(self) -> list[float]:
        """The marks, such as -999, that make a gap of a typed number too."""
        return [number for number in map(_plain, self.missing) if math.isfinite(number)]

    def is_missing(self, text: str) -> bool:
        return text.strip(SPACES) in self.missing

    def number(self, text: str) -> float | None:
        """The value of the text, in days for a duration or a date; NaN if it is missing, and None if it is neither."""
        cell = text.strip(SPACES)
        if cell in self.missing:
            return math.nan
        if self.form == "number":
            value = self._amount(cell)
            return math.nan if value in self.missing_numbers else value if math.isfinite(value) else None
        return self._date(cell) if self.form == "date" else _duration(cell, self.pattern)

    @cached_property
    def _with_symbol(self) -> re.Pattern[str]:
        symbol = re.escape(self.symbol)
        before, after = rf"{symbol}{_BLANK}*([-+\u2212(.,\d].*)", rf"(.*[\d)]){_BLANK}*{symbol}(\)?)"
        return re.compile(rf"([-+\u2212(]?)(?:{before}|{after})", re.ASCII)

    def _amount(self, cell: str) -> float:
        percent = self.symbol == "%"
        plain = math.nan if self.decimal == "," and "." in cell else _plain(cell)
        if not math.isnan(plain) and not percent:
            return plain
        if cell.lower() in ("true", "false") and not self.symbol:
            return float(cell.lower() == "true")
        if len(cell) >= _LONGEST_AMOUNT:
            return math.nan
        parts = self._with_symbol.fullmatch(cell) if self.symbol else None
        value = self._numeral("".join(parts.groups("")) if parts else cell)
        if not percent:
            return value
        # Among percentages, 85 and 0.85 could each be meant as the other.
        return value / 100 if parts or value == 0 else math.nan

    def _numeral(self, text: str) -> float:
        numeral = f"-{text[1:-1]}" if text.startswith("(") and text.endswith(")") else text
        comma = self.decimal == ","
        if not (_WITH_COMMA if comma else _WITH_POINT).fullmatch(numeral) or ("," in numeral and not self.decimal):
            return math.nan
        digits = numeral.translate(str.maketrans("", "", _GROUPING + ("." if comma else ",")))
        return _plain(digits.replace(",", "."))

    @cached_property
    def _own_form(self) -> re.Pattern[str] | None:
        if self.pattern in ("", *_ORDERS):
            return None
        tokens = re.finditer(r"'[^']*'|([A-Za-z])\1*|.", self.pattern)
        return re.compile("".join(self._translate(token.group()) for token in tokens), re.ASCII | re.IGNORECASE)

    def _translate(self, token: str) -> str:
        """The regular expression for one field or literal of a pattern of `java.time`."""
        letter, count = token[0], len(token)
        if letter == "'":
            return re.escape(token[1:-1] or "'")
        if letter in "yu":
            return r"(?P<since2000>\d\d)" if count == 2 else r"(?P<year>\d{4})"
        if letter in "ML" and count > 2:
            return _MONTH
        if letter in _FIELDS:
            return rf"(?P<{_FIELDS[letter]}>\d{{{count},2}})"
        others = {"S": rf"(?P<fraction>\d{{{count}}})", "a": "(?P<half>[AP]M)", "E": _WEEKDAY, "[": "(?:", "]": ")?"}
        others |= dict.fromkeys("XxZ", f"(?:Z|{_OFFSET})")
        if letter.isascii() and letter.isalpha() and letter not in others:
            raise ValueError(f"Python cannot read '{token}' of the dateFormat '{self.pattern}'; give typed dates")
        return others.get(letter, re.escape(token))

    def _date(self, cell: str) -> float | None:
        for form in (self._own_form, *_FORMS, _ORDERS.get(self.pattern)):
            parts = form.fullmatch(cell) if form else None
            if parts:
                fields = parts.groupdict("")
                clock = _CLOCK.fullmatch(fields["clock"]) if fields.get("clock") else None
                if fields.get("clock") and not clock:
                    return None
                return _days(fields | (clock.groupdict("") if clock else {}))
        return None


def _plain(text: str) -> float:
    is_number = len(text) <= _LONGEST_NUMBER and _PLAIN.fullmatch(text)
    return float(text.replace("\u2212", "-")) if is_number else math.nan


def _duration(cell: str, pattern: str) -> float | None:
    clock = _DURATION.fullmatch(cell)
    parts = clock or _ISO_DURATION.fullmatch(cell)
    if not parts or (clock and clock["hours"] and not clock["seconds"] and pattern != "H:mm"):
        return None
    days, hours, minutes, seconds = (float(parts[name] or 0) for name in ("days", "hours", "minutes", "seconds"))
    sign = -1 if parts["sign"] == "-" else 1
    return (days if clock else sign * days) + sign * (3600 * hours + 60 * minutes + seconds) / 86400


def _days(fields: dict[str, str]) -> float | None:
    """The days since 1970 of a date's parts; None if there is no such date."""
    year = 2000 + int(fields["since2000"]) if fields.get("since2000") else int(fields["year"])
    if len(fields.get("year", "")) == 2:
        year = _FIRST_SHORT_YEAR + (year - _FIRST_SHORT_YEAR) % 100
    month = int(fields["month"]) if fields["month"].isdigit() else 1 + _MONTHS.index(fields["month"][:3].lower())
    hour, minute, second = (int(fields.get(name) or 0) for name in ("hour", "minute", "second"))
    if fields.get("half"):
        if not 1 <= hour <= 12:
            return None
        hour = hour % 12 + (12 if fields["half"].upper() == "PM" else 0)
    micros = int(fields.get("fraction", "").ljust(6, "0")[:6])
    offset = (fields.get("offset") or "+00").replace(":", "")
    shift = timedelta(hours=int(offset[1:3]), minutes=int(offset[3:] or 0)) * (-1 if offset[0] == "-" else 1)
    try:
        return (datetime(year, month, int(fields.get("day") or 1), hour, minute, second, micros) - EPOCH - shift) / DAY
    except ValueError:
        return None
