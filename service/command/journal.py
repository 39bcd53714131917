"""Repairs the embedded server's append-only files, after a power cut or other damage."""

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
    """The append-only files under the server's folder, `store`. `server` is its program, which can also check them."""

    def __init__(self, store: Path, server: Path) -> None:
        self.folder, self._server = store / "appendonlydir", server
        self._manifest = self.folder / "appendonly.aof.manifest"

    def flush(self) -> None:
        """Force the files' contents to disk."""
        for path in self.folder.glob("*.aof"):
            with path.open("rb") as file:
                os.fsync(file.fileno())

    def mend_tail(self) -> None:
        """Remove any zeros from the end of the newest file, after keeping a copy of it.

        A power cut can leave a file longer than what reached the disk, and the rest then reads as zeros. An intact file
        ends in a line break. The server itself drops a last command that is left incomplete.
        """
        if (newest := self._newest()) and (zeros := _zeros_at_end(newest)):
            copy = self._keep_copy(newest)
            os.truncate(newest, newest.stat().st_size - zeros)
            facts = {"file": str(newest), "zeros": zeros, "copy": str(copy)}
            _log.warning("mended an append-only file that ended in zeros", extra={"facts": facts})

    def is_damaged(self) -> bool:
        """Return whether any of the files fails the server's check."""
        return not all(map(self._check, self._files()))

    def cut_at_damage(self) -> str:
        """Drop everything from the first damage on, after keeping a copy, and return a sentence on what was done.

        Raise ClickException if the damage is not in the newest file, or cannot be cut off.
        """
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
        """Return whether one file is intact.

        The server's program acts as a checker when it is run under these names. It is given one file at a time, because
        it would misread the snapshot if it were given the manifest.
        """
        command = ["valkey-check-rdb" if file.suffix == ".rdb" else "valkey-check-aof", *options, str(file)]
        return subprocess.run(command, executable=self._server, input=b"y\n", capture_output=True).returncode == 0

    def _files(self, types: str = "bi") -> list[Path]:
        """Return the files of these types in the order of loading: the snapshot (b), then the changes since (i)."""
        listed = self._manifest.read_text(errors="replace") if self._manifest.exists() else ""
        return [self.folder / name for name in re.findall(rf"(?m)^file (\S+) .*type [{types}]\b", listed)]

    def _newest(self) -> Path | None:
        """Return the file that the server appends to, if there is one."""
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
