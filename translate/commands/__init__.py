"""The subcommands that concern λProlog."""
