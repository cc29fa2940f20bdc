"""This starts the `cfcm` command, also as python -m cfcm_xl."""


def run() -> None:
    """Load and run the command line. Ctrl-C ends it quietly also while Click itself is still loading."""
    try:
        from .cli import main

        main(prog_name="cfcm")
    except KeyboardInterrupt:
        raise SystemExit("\nAborted!") from None


if __name__ == "__main__":
    run()
