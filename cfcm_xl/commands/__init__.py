"""The subcommands of `cfcm` read options and print messages. They have no rules of their own."""
