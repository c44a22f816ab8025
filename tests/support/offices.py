"""A small made-up US inventory, with owners and the National Highway System."""

import numpy as np

from tablier.inventory.options import ReadOptions, SourceFile
from tablier.inventory.reader import read_files


def us_file(bridges=90, owner="OWNER_022"):
    """Every third bridge is the Army's, and every second is on the NHS."""
    random = np.random.default_rng(4)
    ratings = random.choice([8, 7, 6, 5, 4, 3], bridges, p=[0.15, 0.3, 0.3, 0.15, 0.07, 0.03])
    areas = np.rint(random.lognormal(5.6, 0.8, bridges))
    rows = (f"B{n:03},{ratings[n]},{areas[n]},{1 if n % 3 else 70},{n % 2}\n" for n in range(bridges))
    return (f"id,nbi,deck_area_m2,{owner},HIGHWAY_SYSTEM_104\n" + "".join(rows)).encode()


def us_stock(bridges=90):
    return read_files([SourceFile("county.csv", us_file(bridges))], ReadOptions()).inventory


def us_file_with_facts():
    """OLD is worn out and urgent, LIFT is a poor movable bridge, and GRID has an open grating."""
    header = "id,DECK_COND_058,SUPERSTRUCTURE_COND_059,SUBSTRUCTURE_COND_060,deck_area_m2,year_built,traffic,"
    header += "OPEN_CLOSED_POSTED_041,DECK_STRUCTURE_TYPE_107,STRUCTURE_TYPE_043B,SCOUR_CRITICAL_113"
    rows = [
        "OLD,4,3,4,300,1930,900,P,1,2,8",
        "LIFT,4,4,4,250,2000,9000,A,1,16,8",
        "GRID,5,7,7,400,1990,500,A,3,2,3",
    ]
    rows += [f"B{n:02},{6 + n % 3},{6 + n % 2},7,{200 + 20 * n},1995,800,A,1,2,8" for n in range(12)]
    return "\n".join([header, *rows, ""]).encode()
