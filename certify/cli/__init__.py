"""The `certify` command: one thin module a subcommand."""
