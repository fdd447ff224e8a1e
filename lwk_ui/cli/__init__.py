"""The `lwk` command."""

import sys
from collections.abc import Sequence

from lwk_ui.cli.arguments import parse
from lwk_ui.cli.terminal import one_line


def main(argv: Sequence[str] | None = None) -> int:
    arguments = parse(sys.argv[1:] if argv is None else argv)
    # Imported late, so that --help and mistyped flags are answered at once.
    from lwk_core.errors import InputError

    try:
        if arguments.command == "fit":
            from lwk_ui.cli.fit import fit

            fit(arguments)
        else:
            from lwk_ui.cli.serve import serve

            serve(arguments)
    except (InputError, OSError) as error:
        return _fail(str(error))
    except MemoryError:
        return _fail("There is not enough free memory. Try fewer rows or columns.")
    except KeyboardInterrupt:
        return 130
    return 0


def _fail(message: str) -> int:
    print(f"lwk: error: {one_line(message)}", file=sys.stderr)
    return 1
