"""Word processors' files: zip archives of XML parts, and of others that are copied."""

import io
import zipfile
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager

from metis.base.errors import MetisError
from metis.base.zipfiles import DAMAGE, BoundedZip
from metis.documents import trees
from metis.documents.origins import Origin
from metis.documents.trees import Element

MAX_PARTS = 10_000
_OLE_FILE = b"\xd0\xcf\x11\xe0"


class Package:
    def __init__(self, data: bytes, name: str, kind: str) -> None:
        self._name, self._kind = name, kind
        if data.startswith(_OLE_FILE):
            raise MetisError(
                f"{name} has a password or is in an older format; save it as {kind}, without one"
            )
        with self._reading(), zipfile.ZipFile(io.BytesIO(data)) as archive:
            self._members = archive.infolist()
            if len(self._members) > MAX_PARTS:
                raise MetisError(f"{name} has more than {MAX_PARTS:,} parts; split it")
            bounded = BoundedZip(archive, name, len(data), "split it")
            self.parts = {own.filename: bounded.read(own.filename) for own in self._members}
        self._trees: dict[str, Element] = {}

    def roots(self, is_wanted: Callable[[str], object]) -> list[Element]:
        """The roots of these parts. `pack` writes them back as they then are."""
        wanted = [part for part in self.parts if is_wanted(part) and self.parts[part].strip()]
        for part in wanted:
            self._trees[part] = trees.parse(self.parts[part], f"{self._name} ({part})")
        return [self._trees[part] for part in wanted]

    def origins(
        self, elements: list[Element], paragraph_tags: Collection[str], main_part: str
    ) -> list[Origin]:
        """Paragraphs are counted in each part. A picture has the number of the last to open."""
        found = dict.fromkeys(elements, Origin(1))
        for part, root in self._trees.items():
            count = 0
            for element in root.iter():
                count += element.tag in paragraph_tags
                if element in found:
                    own_part = "" if part == main_part else part
                    found[element] = Origin(max(count, 1), is_paragraph=True, part=own_part)
        return [found[element] for element in elements]

    def refusal(self) -> MetisError:
        return MetisError(f"{self._name} is not a text document; save it as {self._kind}")

    def pack(self) -> bytes:
        """Order and compression stay, since OpenDocument's first part must be stored."""
        output = io.BytesIO()
        with zipfile.ZipFile(output, "w") as archive:
            for member in {own.filename: own for own in self._members}.values():
                part = member.filename
                data = trees.serialize(self._trees[part]) if part in self._trees else None
                copy = zipfile.ZipInfo(part, member.date_time)
                copy.external_attr = member.external_attr
                archive.writestr(copy, data or self.parts[part], member.compress_type)
        return output.getvalue()

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except DAMAGE as error:
            raise MetisError(
                f"{self._name} is damaged or not {self._kind} ({error}); save it again"
            ) from error
