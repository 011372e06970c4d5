"""The files of simulation codes and databases, one module a format."""
