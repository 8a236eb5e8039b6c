"""The `synth` command. This module imports little, so that Ctrl-C is handled from the start."""

import os
import signal
import sys
from collections.abc import Sequence

INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> None:
    """Run one command, and exit with its status. Without `arguments` the process is ours to set up."""
    usual_handler = signal.getsignal(signal.SIGINT)
    # An interrupted import may print a traceback or fail in other ways, and no work can be lost yet.
    exits_at_once = arguments is None and usual_handler is signal.default_int_handler
    if exits_at_once:
        signal.signal(signal.SIGINT, lambda *_: os._exit(INTERRUPTED))

    from synth.cli.application import application, run
    from synth.cli.streams import outlive_readers
    from synth.core.process import relax_garbage_collection

    if arguments is None:
        relax_garbage_collection()
        outlive_readers()
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    app = application(arguments[0] if arguments else "")
    try:
        if exits_at_once:
            signal.signal(signal.SIGINT, usual_handler)
        run(app, arguments)
    except BaseException as error:
        if not _follows_an_interrupt(error):
            raise
        sys.exit(INTERRUPTED)


def _follows_an_interrupt(error: BaseException | None) -> bool:
    """A library that is interrupted while it loads may raise an error of its own instead."""
    while error is not None and not isinstance(error, KeyboardInterrupt | SystemExit):
        error = error.__cause__ or error.__context__
    return isinstance(error, KeyboardInterrupt)
