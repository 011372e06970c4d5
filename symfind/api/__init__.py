"""The public functions, one module a command. Each command is a thin call of its function."""
