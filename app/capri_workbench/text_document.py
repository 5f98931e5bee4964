"""A text file that is open for editing."""

from pathlib import Path

from capri_workbench.files import decode_text, encoding_of, read_bytes, write_bytes


class TextDocument:
    """Saves in the encoding, and with the line ends, that the file came with."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._data = read_bytes(path)
        self.text = decode_text(self._data, path)

    @property
    def changed_on_disk(self) -> bool:
        try:
            return self.path.read_bytes() != self._data
        except OSError:
            return False

    def save(self, text: str, path: Path | None = None) -> None:
        encoding = encoding_of(self._data)
        ended = text.replace("\n", "\r\n") if "\r\n" in self._data.decode(encoding, "replace") else text
        try:
            data = ended.encode(encoding)
        except UnicodeEncodeError:
            data = ended.encode("utf-8", "replace")
        write_bytes(path or self.path, data)
        self.path, self._data, self.text = path or self.path, data, text
