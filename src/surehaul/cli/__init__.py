"""Arguments and terminal display."""


def main() -> None:
    """The `surehaul` command."""
    from surehaul.cli.app import build_app

    build_app()(prog_name="surehaul")
