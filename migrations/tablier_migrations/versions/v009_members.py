"""An inventory's members, and what it takes to tell whose a run, an upload or a kept reply is."""

import sqlalchemy as sa
from alembic import op

revision = "009"
down_revision = "008"


def upgrade() -> None:
    op.create_table(
        "members",
        sa.Column("id", sa.Text),
        sa.Column("inventory_id", sa.Text, nullable=False, index=True),
        sa.Column("kind", sa.String(16), nullable=False),
        sa.Column("holder", sa.Text, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("role", sa.String(16), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_members"),
        sa.ForeignKeyConstraint(["inventory_id"], ["inventories.id"], name="fk_members_inventory_id"),
    )
    op.create_index("ix_members_holder", "members", ["holder", "kind", "inventory_id"], unique=True)
    op.add_column("users", sa.Column("groups", sa.JSON))
    op.add_column("uploads", sa.Column("uploader", sa.Text))
    op.add_column("replies", sa.Column("inventory_ids", sa.Text))
    op.add_column("runs", sa.Column("owner_id", sa.Text))
    op.execute(
        "UPDATE runs SET owner_id = "
        "COALESCE(inventory_id, (SELECT inventory_id FROM scenarios WHERE scenarios.id = runs.scenario_id))"
    )
