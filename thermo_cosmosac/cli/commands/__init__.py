"""One module a subcommand, each with ``register(subparsers)``.

All are imported to build the parser, so each imports what is slow inside its ``run``.
"""
