"""Logs of what was done and found on a structure."""

import sqlalchemy as sa
from alembic import op

revision = "003"
down_revision = "002"


def upgrade() -> None:
    op.create_table(
        "logs",
        sa.Column("id", sa.Text),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("run_id", sa.Text, nullable=False),
        sa.Column("inventory_id", sa.Text, index=True),
        sa.Column("bridge", sa.Text),
        sa.Column("question", sa.JSON, nullable=False),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("updated_at", sa.DateTime(timezone=True), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_logs"),
        sa.ForeignKeyConstraint(["run_id"], ["runs.id"], name="fk_logs_run_id"),
        sa.ForeignKeyConstraint(["inventory_id"], ["inventories.id"], name="fk_logs_inventory_id"),
    )
