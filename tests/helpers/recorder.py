from windkrige.core import CancelledError


class Recorder:
    """A Progress that keeps what it is told, and cancels past a given fraction."""

    def __init__(self, cancel_after=2.0):
        self.fractions, self.infos, self.warnings = [], [], []
        self.cancel_after = cancel_after

    def advance(self, fraction):
        self.fractions.append(fraction)
        if fraction > self.cancel_after:
            raise CancelledError

    def info(self, message):
        self.infos.append(message)

    def warn(self, message):
        self.warnings.append(message)
