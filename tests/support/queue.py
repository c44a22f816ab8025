class HeldQueue:
    """Counts its calls, and starts nothing."""

    def __init__(self, owns_workers=False):
        self.owns_workers, self.calls = owns_workers, 0

    def call(self, count):
        self.calls += count

    def unanswered(self):
        return self.calls

    def close(self):
        self.calls = 0
