"""Saved matrices, and the one that each run used."""

import sqlalchemy as sa
from alembic import op

revision = "002"
down_revision = "001"


def upgrade() -> None:
    op.create_table(
        "matrices",
        sa.Column("id", sa.Text),
        sa.Column("inventory_id", sa.Text, nullable=False, index=True),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("run_id", sa.Text, nullable=False),
        sa.Column("component", sa.Text),
        sa.Column("group_by", sa.Text),
        sa.Column("is_default", sa.Boolean, nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_matrices"),
        sa.ForeignKeyConstraint(["inventory_id"], ["inventories.id"], name="fk_matrices_inventory_id"),
        sa.ForeignKeyConstraint(["run_id"], ["runs.id"], name="fk_matrices_run_id"),
    )
    op.add_column("runs", sa.Column("matrix_name", sa.Text))
    op.add_column("runs", sa.Column("matrix_run_id", sa.Text))
