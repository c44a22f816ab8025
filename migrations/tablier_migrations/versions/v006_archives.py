"""An inventory can be put out of sight."""

import sqlalchemy as sa
from alembic import op

revision = "006"
down_revision = "005"


def upgrade() -> None:
    op.add_column("inventories", sa.Column("archived", sa.Boolean, nullable=False, server_default=sa.false()))
