"""The `lwk` command."""

import sys
import traceback
from collections.abc import Sequence

from lwk_ui.cli.terminal import say


def main(argv: Sequence[str] | None = None) -> int:
    try:
        return _run(sys.argv[1:] if argv is None else argv)
    except KeyboardInterrupt:
        return 130
    except ImportError as error:
        # A compiled library reports Ctrl+C during its start-up as a failure to import.
        if "KeyboardInterrupt" in "".join(traceback.format_exception(error)):
            return 130
        raise


def _run(argv: Sequence[str]) -> int:
    # All imports are late, so that --help is answered at once and Ctrl+C is caught during them.
    from lwk_ui.cli.arguments import parse

    arguments = parse(argv)
    from lwk_core.errors import InputError

    try:
        if arguments.command == "fit":
            from lwk_ui.cli.fit import fit

            fit(arguments)
        elif arguments.command == "predict":
            from lwk_ui.cli.predict import predict

            predict(arguments)
        else:
            from lwk_ui.cli.serve import serve

            serve(arguments)
    except (InputError, OSError) as error:
        return _fail(str(error))
    except MemoryError:
        return _fail("There is not enough free memory. Try fewer rows or columns.")
    return 0


def _fail(message: str) -> int:
    say(f"lwk: error: {message}", sys.stderr)
    return 1
