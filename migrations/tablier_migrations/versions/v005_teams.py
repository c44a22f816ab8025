"""Accounts, the audit trail, and what lets a request be repeated."""

import sqlalchemy as sa
from alembic import op

revision = "005"
down_revision = "004"


def upgrade() -> None:
    instant = sa.DateTime(timezone=True)
    op.add_column("runs", sa.Column("fingerprint", sa.Text))
    op.add_column("runs", sa.Column("in_batch", sa.Boolean, nullable=False, server_default=sa.false()))
    op.create_index("ix_runs_fingerprint", "runs", ["fingerprint"])
    op.create_table(
        "users",
        sa.Column("id", sa.Text),
        sa.Column("name", sa.Text, nullable=False, index=True, unique=True),
        sa.Column("role", sa.String(16), nullable=False),
        sa.Column("password_hash", sa.Text, nullable=False),
        sa.Column("created_at", instant, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_users"),
    )
    op.create_table(
        "credentials",
        sa.Column("id", sa.Text),
        sa.Column("kind", sa.String(16), nullable=False),
        sa.Column("digest", sa.Text, nullable=False, index=True, unique=True),
        sa.Column("user_id", sa.Text, nullable=False, index=True),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("role", sa.String(16), nullable=False),
        sa.Column("runs", sa.Text),
        sa.Column("baseline", sa.Text),
        sa.Column("created_at", instant, nullable=False),
        sa.Column("expires_at", instant),
        sa.Column("used_at", instant),
        sa.PrimaryKeyConstraint("id", name="pk_credentials"),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name="fk_credentials_user_id"),
    )
    op.create_table(
        "login_attempts",
        sa.Column("id", sa.Text),
        sa.Column("name_digest", sa.Text, nullable=False),
        sa.Column("address", sa.Text, nullable=False),
        sa.Column("at", instant, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_login_attempts"),
    )
    op.create_table(
        "audit",
        sa.Column("id", sa.Integer),
        sa.Column("at", instant, nullable=False),
        sa.Column("user_name", sa.Text),
        sa.Column("token_name", sa.Text),
        sa.Column("action", sa.Text, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("subject_id", sa.Text, nullable=False),
        sa.Column("subject_name", sa.Text),
        sa.Column("details", sa.JSON, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_audit"),
    )
    op.create_table(
        "replies",
        sa.Column("key", sa.Text),
        sa.Column("request_digest", sa.Text, nullable=False),
        sa.Column("content", sa.LargeBinary, nullable=False),
        sa.Column("created_at", instant, nullable=False),
        sa.PrimaryKeyConstraint("key", name="pk_replies"),
    )
