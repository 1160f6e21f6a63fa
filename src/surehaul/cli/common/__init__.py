"""What the commands share: options, the terminal, progress and exit codes."""
