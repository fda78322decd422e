"""The subcommands of `xlreliab`. Each module has `register(subparsers)` and imports its work lazily."""
