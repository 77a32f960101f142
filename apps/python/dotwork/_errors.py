class Error(Exception):
    """A job failed. Its message is the command line's."""


class UsageError(Error, ValueError):
    """A recipe, a keyword or a value is wrong."""


class InputWarning(UserWarning):
    """The job was done, but something about it deserves a look."""
