"""What can go wrong between an experiment file and its table."""


class ExperimentError(ValueError):
    """A mistake in an experiment file. The message names the file, the line and the key."""


class InstanceError(RuntimeError):
    """A solver failed. The message gives the instance's parameters."""


class DamagedCacheError(RuntimeError):
    """A cache file is not as it was written."""
