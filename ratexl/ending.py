"""The signals by which a process is told to end."""

import signal
from collections.abc import Callable


def clean_up_on_ending(handler: Callable[[int, object], None]) -> None:
    """Handle SIGTERM, and the closing of the terminal unless that is ignored, as under `nohup`."""
    signal.signal(signal.SIGTERM, handler)
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        signal.signal(signal.SIGHUP, handler)
