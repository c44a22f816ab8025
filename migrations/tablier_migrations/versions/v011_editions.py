"""Pins each saved set of assumptions to the first edition, which it was written over."""

import sqlalchemy as sa
from alembic import op

revision = "011"
down_revision = "010"


def upgrade() -> None:
    sets = sa.table(
        "assumptions", sa.column("inventory_id"), sa.column("version"), sa.column("document", sa.JSON)
    )
    connection = op.get_bind()
    for inventory_id, version, document in connection.execute(sa.select(sets)).all():
        connection.execute(
            sets.update()
            .where(sets.c.inventory_id == inventory_id, sets.c.version == version)
            .values(document={"edition": 1} | document)
        )
