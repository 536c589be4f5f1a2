"""`python -m proofs_checks` is the `ssclass` command."""

from proofs_checks.cli import main

if __name__ == "__main__":
    main(prog_name="ssclass")
