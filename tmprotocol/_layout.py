"""What the codecs add to construct: text fields, and a row of fields that compiles to lean code."""

import re
from collections.abc import Callable
from io import BytesIO
from typing import Any

from construct import Const, Construct, Sequence, ValidationError


class Token(Construct):  # type: ignore[misc]
    """A text field that is as long as its pattern matches; construct has none of its own."""

    def __init__(
        self,
        expected: str,
        pattern: bytes,
        decode: Callable[[bytes], Any],
        encode: Callable[[Any], bytes],
    ) -> None:
        super().__init__()
        self._expected = expected
        compiled = re.compile(pattern, re.DOTALL)
        self._match, self._fullmatch = compiled.match, compiled.fullmatch
        self._decode = decode
        self._encode = encode

    def _parse(self, stream: BytesIO, context: object, path: str) -> Any:
        # getvalue() shares the bytes that the stream was made from; it does not copy them.
        found = self._match(stream.getvalue(), stream.tell())
        if found is None:
            raise ValidationError(f"expected {self._expected}")
        stream.seek(found.end())
        return self._decode(found[0])

    def _build(self, obj: Any, stream: BytesIO, context: object, path: str) -> Any:
        text = self._encode(obj)
        if self._fullmatch(text) is None:
            raise ValidationError(f"expected {self._expected}, not {obj!a:.60}")
        stream.write(text)
        return obj


class _Row(Sequence):  # type: ignore[misc]
    """A ``Sequence`` that compiles to no context of its own, which costs more than its fields do.

    In the code that construct generates, ``io`` is the stream, ``this`` the context and ``obj``
    the value to build.
    """

    def _emitparse(self, code: Any) -> str:
        lines = []
        for place, field in enumerate(self.subcons):
            if isinstance(field, Const):
                lines.append(f"if io.read({field.sizeof()}) != {field.value!r}: raise ConstError")
                continue
            named = f"this[{field.name!r}] = " if field.name else ""
            lines.append(f"value{place} = {named}{field._compileparse(code)}")
        return _function(code, "parse_row(io, this)", [*lines, f"return {self._values()}"])

    def _emitbuild(self, code: Any) -> str:
        lines = [f"{self._values()} = obj"]
        for place, field in enumerate(self.subcons):
            lines.append("obj = None" if field.flagbuildnone else f"obj = value{place}")
            lines.append(field._compilebuild(code))
        return _function(code, "build_row(obj, io, this)", lines)

    def _values(self) -> str:
        places = [place for place, field in enumerate(self.subcons) if not field.flagbuildnone]
        return f"[{', '.join(f'value{place}' for place in places)}]"


def _function(code: Any, call: str, lines: list[str]) -> str:
    code.append("\n    ".join([f"def {call}:", *lines]))
    return call


class Layout:
    """Fields in a row, compiled by construct.

    Values go in and out by position. A field that builds itself, such as a constant or a checksum,
    takes and gives none.
    """

    def __init__(self, *fields: Any) -> None:
        module = _Row(*fields).compile().module
        self._parse, self._build = module.parse_row, module.build_row

    def parse(self, data: bytes) -> list[Any]:
        values: list[Any] = self._parse(BytesIO(data), {})
        return values

    def build(self, *values: object) -> bytes:
        stream = BytesIO()
        self._build(values, stream, {})
        return stream.getvalue()
