"""Reads a config's YAML from the parser's events, so that every scalar stays text and nothing is constructed."""

import re
from pathlib import Path

import yaml

from ..kernel.errors import BadInput
from ..kernel.limits import MAX_NESTING
from .encodings import read_text
from .entries import Settings, Value, located
from .input_limits import MAX_CONFIG_BYTES, MAX_CONFIG_VALUES
from .numbers import DECIMAL_COMMA
from .spelling import plain_key, plain_spaces, quoted, spelled_key

# Both are errors in YAML, with only one possible meaning: `d:2`, and `f: |u|^2 u` unquoted.
_TIGHT_COLON = re.compile(r"^( *[^\W\d]\w*) {0,8}(?::(?![\s\\/])|：)", re.MULTILINE)
_NEEDS_QUOTES = re.compile(r"^(\w+ {0,8}: +)(\| ?[a-zA-Z].*?)(?= #|$)", re.MULTILINE)
# YAML would split u(1,0.5) at its comma, and take no |u|^2 or `- u` inside braces, so these marks hide for a while.
_LOOSE_MINUS = re.compile(r"(?<=: )( {0,8})-(?= +[^\s#])")
_POINT = re.compile(r"(?<=\w)\([^()\n]*\)")
_OPENING_BAR = re.compile(r"(?<=[-:,\[])( *)\|(?= ?[^\W\d]| ?[∇(])")
_HIDDEN_COMMA, _HIDDEN_BAR, _HIDDEN_MINUS = "\ue000", "\ue001", "\ue002"
_REVEALED = str.maketrans(_HIDDEN_COMMA + _HIDDEN_BAR + _HIDDEN_MINUS, ",|-")
_CURLY_QUOTES = re.compile("[“”„](.*)[”“]|[‘‚](.*)[’‘]")


def read_settings(path: Path) -> Settings:
    text = plain_spaces(read_text(path, MAX_CONFIG_BYTES)).replace("\t", "    ")
    text = _LOOSE_MINUS.sub(rf"\1{_HIDDEN_MINUS}", _TIGHT_COLON.sub(r"\1: ", text))
    text = _NEEDS_QUOTES.sub(lambda line: line[1] + "'" + line[2].replace("'", "''") + "'", text)
    text = _POINT.sub(lambda point: point[0].replace(",", _HIDDEN_COMMA), _OPENING_BAR.sub(rf"\1{_HIDDEN_BAR}", text))
    try:
        return _Reader(text, str(path)).settings()
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise located(f"expected text, not the control character {text[error.position]!r}", str(path), line) from None
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text.translate(_REVEALED), str(path)) from None


def _syntax_error(error: yaml.MarkedYAMLError, text: str, origin: str) -> BadInput:
    # An unclosed bracket or quote is noticed far below the line that is at fault.
    opened = error.context_mark if "block" not in (error.context or "block") else None
    mark = opened or error.problem_mark
    line = mark.line if mark else 0
    written = quoted(text.split("\n")[line].strip())
    cause = ", ".join(part for part in (error.context, error.problem) if part)
    advice = "expected `key: value` lines, equally indented, with braces as in {vortex: 1} and quotes around a formula"
    return located(f"{written} is not valid YAML ({cause}); {advice}", origin, line + 1)


class _Reader:
    def __init__(self, text: str, origin: str) -> None:
        self.events = yaml.parse(text, yaml.BaseLoader)
        self.text, self.origin = text, origin
        self.lines: dict[str, int] = {}
        self.spellings: dict[tuple[str, str], str] = {}
        self.key: str | None = None  # the top-level key whose value is being read
        self.count = 0

    def error(self, message: str, event: yaml.Event) -> BadInput:
        return located(message, self.origin, event.start_mark.line + 1 if event.start_mark else None, self.key)

    def next_event(self) -> yaml.Event:
        try:
            event = next(self.events)
        except (ValueError, OverflowError):  # PyYAML lets these through, from a \U escape or a %YAML directive
            raise located("the file is not valid YAML: an escape or directive is out of range", self.origin) from None
        self.count += not isinstance(event, yaml.CollectionEndEvent)
        if self.count > MAX_CONFIG_VALUES:
            raise self.error(f"the config is past the limit of {MAX_CONFIG_VALUES} values", event)
        if getattr(event, "anchor", None) or getattr(event, "tag", None):
            raise self.error("YAML anchors (&), aliases (*) and tags (!) are not accepted: write the value out", event)
        return event

    def settings(self) -> Settings:
        values: Value = ""
        while not isinstance(event := self.next_event(), yaml.StreamEndEvent):
            if not isinstance(event, yaml.NodeEvent) or (isinstance(event, yaml.ScalarEvent) and not event.value):
                continue
            if values:
                raise self.error("a second YAML document begins here; expected one config a file", event)
            if not isinstance(event, yaml.MappingStartEvent):
                raise self.error("expected lines of `key: value`, such as `equation: heat`", event)
            values = self.mapping(0)
        if not isinstance(values, dict):
            raise located("the file is empty; expected lines of `key: value`, such as `equation: heat`", self.origin)
        return Settings(values, self.origin, self.lines, self.spellings)

    def value(self, event: yaml.Event, depth: int) -> Value:
        if isinstance(event, yaml.ScalarEvent):
            text: str = event.value.translate(_REVEALED)
            curly = _CURLY_QUOTES.fullmatch(text)
            return curly[1] or curly[2] or "" if curly else text
        if depth >= MAX_NESTING:
            raise self.error(f"the nesting is past the limit of {MAX_NESTING}", event)
        return self.mapping(depth) if isinstance(event, yaml.MappingStartEvent) else self.sequence(depth)

    def sequence(self, depth: int) -> list[Value]:
        items: list[Value] = []
        between_digits = spaced = False
        while not isinstance(event := self.next_event(), yaml.SequenceEndEvent):
            if items and isinstance(event, yaml.ScalarEvent):
                between_digits |= self.follows_digit_and_comma(event)
                spaced |= self.before(event, 1) != ","
                # [1,5, 2,5] may be four numbers or two.
                if between_digits and spaced:
                    raise self.error(f"some commas in this list have no space after them, and {DECIMAL_COMMA}", event)
            items.append(self.value(event, depth + 1))
        return items

    def mapping(self, depth: int) -> dict[str, Value]:
        values: dict[str, Value] = {}
        while not isinstance(event := self.next_event(), yaml.MappingEndEvent):
            written = self.value(event, depth + 1)
            if not isinstance(written, str):
                raise self.error("expected a key that is a word", event)
            if self.follows_digit_and_comma(event):
                raise self.error(DECIMAL_COMMA, event)
            # YAML takes {vortex:1} for a key with no value.
            written, _, attached = written.partition(":")
            try:
                key = plain_key(written)
            except BadInput as error:
                raise self.error(str(error), event) from None
            if depth <= 1:
                self.spellings[self.key or "", key] = spelled_key(written)
            if depth == 0:
                self.key = key if key.isidentifier() and len(key) <= 40 else None
            if key in values:
                first = f", first on line {self.lines[key]}" if depth == 0 else ""
                raise self.error(f"the key {quoted(key)} is repeated{first}; expected each key once", event)
            if depth == 0 and event.start_mark:
                self.lines[key] = event.start_mark.line + 1
            value = self.value(self.next_event(), depth + 1)
            if attached and value:
                raise self.error("expected one colon after a key", event)
            values[key] = attached or value
            if depth == 0:
                self.key = None
        return values

    def follows_digit_and_comma(self, event: yaml.Event) -> bool:
        """Whether a scalar could be the decimals of the number before it."""
        text = self.before(event, 2) + (event.value if isinstance(event, yaml.ScalarEvent) else "")
        return bool(re.match("[0-9],[0-9]", text))

    def before(self, event: yaml.Event, length: int) -> str:
        """The characters just before an event."""
        start = event.start_mark.index if event.start_mark else 0
        return self.text[max(start - length, 0) : start]
