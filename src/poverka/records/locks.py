"""One writer at a time for a file, on a disk or on a share that takes no locks."""

import errno
from contextlib import suppress
from pathlib import Path

from poverka.language.i18n import _
from poverka.language.problem import Problem

_NO_LOCKS_HERE = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.EINVAL)


class WriterLock:
    """The system drops its own lock with the process, so a crash leaves nothing to clear.

    Where it gives none, a marker file stands in, which only the same computer can tell is stale.
    """

    def __init__(self, file: Path) -> None:
        # 45 ms with its asyncio, which check and list never need
        from filelock import BaseFileLock, FileLock

        self._marker = file.with_name(f".{file.name}.in-use")
        self.is_marker = False
        self._lock: BaseFileLock = FileLock(
            file.with_name(f".{file.name}.lock"),
            mode=0o666,
            thread_local=False,
            fallback_to_soft=False,
        )

    @property
    def is_held(self) -> bool:
        return self._lock.is_locked

    @property
    def warning(self) -> Problem | None:
        if not self.is_marker:
            return None
        return Problem(
            _("This folder takes no locks, so a marker file keeps other writers out."),
            _("If one is left after a crash, delete it: {file}").format(file=self._marker.name),
        )

    def acquire(self, within_s: float = 0) -> bool:
        """False if another holds it. Raises OSError where not even a file can be made."""
        try:
            self._lock.acquire(timeout=within_s, poll_interval=0.005)
        except TimeoutError:
            return False
        except (OSError, NotImplementedError) as error:
            if self.is_marker or getattr(error, "errno", errno.ENOSYS) not in _NO_LOCKS_HERE:
                raise
            from filelock import SoftFileLock

            self._lock = SoftFileLock(self._marker, mode=0o666, thread_local=False)
            self.is_marker = True
            return self.acquire(within_s)
        return True

    def release(self, *, tidy: bool = False) -> None:
        """`tidy` removes the lock's file too, which is safe only where nobody waits for it."""
        if self.is_held and tidy and not self.is_marker:
            with suppress(OSError):
                Path(self._lock.lock_file).unlink()
        self._lock.release()
