"""A revision's element records, its retired bridges and its skipped rows.

Inspections also gain the column `non_routine`. Stored tables stay as they are, and are read with it empty.
"""

import sqlalchemy as sa
from alembic import op

revision = "008"
down_revision = "007"


def upgrade() -> None:
    with op.batch_alter_table("revisions") as revisions:
        for name in ("elements", "retired", "skipped"):
            revisions.add_column(sa.Column(name, sa.Text))
            revisions.create_foreign_key(f"fk_revisions_{name}", "parquet_tables", [name], ["digest"])
