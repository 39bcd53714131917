"""The embedded server's append-only files: mending a tail after a power cut, and cutting off deeper damage."""

import logging
import os
import re
import shutil
import subprocess
import time
from pathlib import Path

import click

_log = logging.getLogger("orderpoint")
_BLOCK_BYTES = 1 << 20


class Journal:
    def __init__(self, store: Path, server: Path) -> None:
        self.folder, self._server = store / "appendonlydir", server
        self._manifest = self.folder / "appendonly.aof.manifest"

    def flush(self) -> None:
        for path in self.folder.glob("*.aof"):
            with path.open("rb") as file:
                os.fsync(file.fileno())

    def mend_tail(self) -> None:
        """A power cut can leave a file longer than what reached the disk, and the rest then reads as zeros.

        A whole file ends in a line break. The server itself drops a last command that is left incomplete.
        """
        if (newest := self._newest()) and (zeros := _zeros_at_end(newest)):
            copy = self._keep_copy(newest)
            os.truncate(newest, newest.stat().st_size - zeros)
            facts = {"file": str(newest), "zeros": zeros, "copy": str(copy)}
            _log.warning("mended an append-only file that ended in zeros", extra={"facts": facts})

    def is_damaged(self) -> bool:
        return not all(map(self._check, self._files()))

    def cut_at_damage(self) -> str:
        """Returns what was done, in words."""
        damaged = [file for file in self._files() if not self._check(file)]
        if not damaged:
            return "No damage was found."
        # Cutting an earlier file would leave later changes with nothing to apply to.
        if (file := damaged[0]) == self._newest():
            size, copy = file.stat().st_size, self._keep_copy(file)
            if self._check(file, "--fix"):
                lost = size - file.stat().st_size
                return f"Dropped the last {lost:,} of {size:,} bytes, and the changes in them. The old file is {copy}"
        raise click.ClickException(
            f"The damage in {damaged[0].name} cannot be cut off. "
            f"Restore a backup, or move {self.folder} away to start with no jobs."
        )

    def _check(self, file: Path, *options: str) -> bool:
        """Run by these names, the server is its own checker. Given the manifest, it would misread the snapshot."""
        command = ["valkey-check-rdb" if file.suffix == ".rdb" else "valkey-check-aof", *options, str(file)]
        return subprocess.run(command, executable=self._server, input=b"y\n", capture_output=True).returncode == 0

    def _files(self, types: str = "bi") -> list[Path]:
        """In the order of loading: a snapshot (b, for base), then the changes since (i)."""
        listed = self._manifest.read_text(errors="replace") if self._manifest.exists() else ""
        return [self.folder / name for name in re.findall(rf"(?m)^file (\S+) .*type [{types}]\b", listed)]

    def _newest(self) -> Path | None:
        """The file that the server appends to."""
        return next((file for file in self._files("i")[-1:] if file.exists()), None)

    def _keep_copy(self, file: Path) -> Path:
        copy = self.folder.parent / f"{file.name}.damaged-{time.time_ns() // 10**6}"
        try:
            shutil.copyfile(file, copy)
        except OSError as error:
            copy.unlink(missing_ok=True)
            raise click.ClickException(
                f"{file} needs mending, and no copy of it can be kept: {error.strerror}. "
                f"Make room for {file.stat().st_size:,} bytes."
            ) from None
        return copy


def _zeros_at_end(path: Path) -> int:
    with path.open("rb") as file:
        size = end = file.seek(0, os.SEEK_END)
        while end:
            start = file.seek(max(end - _BLOCK_BYTES, 0))
            if written := file.read(end - start).rstrip(b"\0"):
                return size - start - len(written)
            end = start
    return size
