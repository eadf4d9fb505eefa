"""One rebuild at a time per output folder."""

import fcntl
import os
from pathlib import Path


def hold_lock(path: Path) -> bool:
    """Lock `path` until this process ends, however it ends. False if another holds it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        fcntl.flock(os.open(path, os.O_CREAT | os.O_RDWR, 0o666), fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError as error:  # some cluster file systems have no locks
        print(f"Cannot lock {path} ({error.strerror}); run one rebuild at a time.")
    return True
