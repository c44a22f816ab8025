"""What the processes write to standard error."""

import logging

from pythonjsonlogger.json import JsonFormatter


def start_logging(log_format: str, *, verbose: bool = False) -> None:
    """JSON is for a collector, so it has a line for each request and run. Text has only if `verbose`."""
    handler = logging.StreamHandler()
    if log_format == "json":
        names = {"levelname": "level", "name": "logger", "exc_info": "exception"}
        handler.setFormatter(
            JsonFormatter(["levelname", "name", "message"], rename_fields=names, timestamp="time")
        )
    else:
        handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.captureWarnings(True)
    if verbose or log_format == "json":
        logging.getLogger("tablier").setLevel(logging.INFO)
