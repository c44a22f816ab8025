"""The programme whose works are all booked in advance. It gets no new features."""
