"""Studies count in hours, and the page in years."""

from tablier_dashboard.i18n import write_number

HOURS_A_YEAR = 8760


def short(value: float) -> str:
    return write_number(float(f"{value:.4g}"))
