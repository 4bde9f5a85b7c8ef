"""The option line and the keywords of a Touchstone file, versions 1 and 2."""

import re
from dataclasses import dataclass
from pathlib import Path

from modelgen.errors import InputError, located, unknown_word, warn
from modelgen.readers.number_lines import line_at
from modelgen.readers.quantities import FREQUENCY

OPTION_LINE = re.compile(r"^[^\S\n]*#[^\S\n]*(?:$|(?:[kmgt]?hz|[syzgh]|ma|db|ri|r)\b|r\d).*", re.I | re.M)
SUFFIX = re.compile(r"\.[syzgh](\d{1,9})p", re.IGNORECASE)

_GROUPS = (tuple(FREQUENCY.units), ("s", "y", "z", "g", "h"), ("ma", "db", "ri"))
_NUMBER = re.compile(r"\+?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?")
_KEYWORDS = (
    *("version", "number of ports", "two-port data order", "number of frequencies", "number of noise frequencies"),
    *("reference", "matrix format", "mixed-mode order", "network data", "noise data", "end"),
)
_MOST_HEADER_LINES = 10_000


@dataclass(frozen=True)
class Options:
    unit: str | None
    parameter: str
    form: str
    ohms: tuple[float, ...]


@dataclass(frozen=True)
class Header:
    """The network data lie between `start` and `end` in the text."""

    options: Options
    keywords: dict[str, str]
    start: int
    end: int

    def count(self, keyword: str) -> int | None:
        value = self.keywords.get(keyword)
        if value is not None and not re.fullmatch(r"\d{1,12}", value):
            raise InputError(f"[{keyword}] is {value[:30]!r}, not a whole number")
        return None if value is None else int(value)

    def choice(self, keyword: str, known: tuple[str, ...]) -> str | None:
        value = self.keywords.get(keyword)
        if value is not None and value not in known:
            raise unknown_word(f"[{keyword}]", value[:30], known)
        return value


def read_header(text: str, path: Path) -> Header:
    """`text` holds no comments."""
    found = OPTION_LINE.search(text)
    if not found:
        raise InputError("no option line such as '# GHz S RI R 50', so the units are unknown")
    with located(f"line {line_at(text, found.start())}"):
        options = _options(found[0])
    keywords, start = _keywords(text, found.start())
    end = _end_of_data(text, start)
    for later in _lines_with("#", text, start, end):
        if OPTION_LINE.match(later[0]) and _options(later[0]) != options:
            raise InputError(
                f"line {line_at(text, later.start())}: a second option line that differs from the first; keep one sweep"
            )
    if options.unit is None:
        warn(f"{path}: the option line has no frequency unit, so Touchstone's default of GHz is used")
    return Header(options, keywords, start, end)


def resistances(words: list[str]) -> tuple[float, ...]:
    if not all(_NUMBER.fullmatch(word) and 0 < float(word) < 1e30 for word in words):
        raise InputError(f"the reference resistance must be above zero, not {' '.join(words)[:40]!r}")
    return tuple(map(float, words))


def _options(line: str) -> Options:
    """Instruments write the options in any order."""
    line = line.strip()[1:].lower().rstrip(",; \t").replace(",", ".")
    if re.search(r"\dj|[+-]\s*j\s*\d", line):
        raise InputError("a complex reference impedance is not Touchstone; renormalise to a real one, such as 50 ohms")
    words = re.sub(r"\br\b\s*=?|\br(?=\d)|(?:ohms?|ω)\b", " ", line).split()
    ohms = [word for word in words if _NUMBER.fullmatch(word.lstrip("-"))]
    unit, parameter, form = chosen = [next((word for word in words if word in group), None) for group in _GROUPS]
    if unknown := set(words) - {*chosen, *ohms}:
        raise InputError(f"unknown or repeated option {min(unknown)[:30]!r}")
    if not ohms and re.search(r"\br\b", line):
        raise InputError("R is not followed by a reference resistance")
    return Options(unit, parameter or "s", form or "ma", resistances(ohms or ["50"]))


def _keywords(text: str, options_at: int) -> tuple[dict[str, str], int]:
    """The keywords in lower case, and where the first line of data starts."""
    keywords: dict[str, str] = {}
    last, in_information = "", False
    for count, found in enumerate(re.finditer(r"\S.*", text)):
        line = found[0].strip().lower()
        if count > _MOST_HEADER_LINES:
            raise InputError(f"over the limit of {_MOST_HEADER_LINES:,} lines before the data")
        if keyword := re.match(r"\[(.+?)\]\s*(.*)", line):
            last = _keyword_name(keyword[1])
            if last in ("begin information", "end information") or in_information:
                in_information = last != "end information"
            elif last in ("noise data", "end"):
                return keywords, found.start()
            elif last not in _KEYWORDS or last in keywords:
                with located(f"line {line_at(text, found.start())}"):
                    raise (
                        InputError(f"[{last}] again") if last in keywords else unknown_word("keyword", last, _KEYWORDS)
                    )
            else:
                keywords[last] = keyword[2]
                if last == "network data" and keyword[2]:
                    return keywords, found.start() + found[0].index("]") + 1
        elif in_information or line.startswith("#"):
            if not in_information and OPTION_LINE.match(line) and _options(line) != _first_options(text, options_at):
                raise InputError(
                    f"line {line_at(text, found.start())}: a second option line that differs from the first"
                )
        elif _continues(last, keywords, line):
            keywords[last] = f"{keywords[last]} {line}".strip()
        elif found.start() > options_at:
            return keywords, found.start()
        elif re.fullmatch(r"[-+.,\de]+(\s+[-+.,\de]+){2,}", line):
            raise InputError(f"line {line_at(text, found.start())}: data above the option line")
    return keywords, len(text)


def _first_options(text: str, position: int) -> Options:
    end = text.find("\n", position)
    return _options(text[position : end if end >= 0 else None])


def _keyword_name(written: str) -> str:
    name = " ".join(written[:60].replace("_", " ").split())
    return next((known for known in _KEYWORDS if known.replace("-", " ") == name.replace("-", " ")), name)


def _continues(last: str, keywords: dict[str, str], line: str) -> bool:
    """A keyword's values may stand on the lines below it."""
    if last == "mixed-mode order":
        return line[0] in "sdc"
    if last == "reference":
        ports = keywords.get("number of ports", "")
        return len(keywords[last].split()) < (int(ports) if re.fullmatch(r"\d{1,9}", ports) else 1)
    return last in keywords and last != "network data" and not keywords[last]


def _lines_with(mark: str, text: str, start: int, end: int) -> list[re.Match[str]]:
    return list(re.compile(rf"{re.escape(mark)}.*").finditer(text, start, end))


def _end_of_data(text: str, start: int) -> int:
    marks = _lines_with("[", text, start, len(text))
    for index, found in enumerate(marks):
        name = _keyword_name(found[0][1:].partition("]")[0].lower())
        if name not in ("noise data", "end") or index > 1:
            raise InputError(f"line {line_at(text, found.start())}: {found[0][:40]!r} after the start of the data")
        if name == "end" and (more := re.compile(r"^[^\S\n]*[-+.\d#]", re.M).search(text, found.end())):
            raise InputError(f"line {line_at(text, more.start())}: more data after [End]; keep one sweep")
    return marks[0].start() if marks else len(text)
