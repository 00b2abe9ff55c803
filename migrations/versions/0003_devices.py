"""Invitations, the record of changes to people, the server's keys, and a project's parties."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def _texts(required: str, optional: str = "") -> list[sa.Column[str]]:
    return [
        sa.Column(name, sa.String(), nullable=name in optional.split()) for name in f"{required} {optional}".split()
    ]


def upgrade() -> None:
    for column in _texts("", "expires_at synced_at"):
        op.add_column("tokens", column)
    for column in _texts("", "contract contractor supervisor"):
        op.add_column("projects", column)
    op.create_table(
        "invitations",
        *_texts("secret_hash purpose expires_at", "user_name project"),
        sa.PrimaryKeyConstraint("secret_hash", name="pk_invitations"),
    )
    op.create_table(
        "events",
        *_texts("id at actor action subject", "project detail"),
        sa.PrimaryKeyConstraint("id", name="pk_events"),
    )
    op.create_index("ix_events_at", "events", ["at"])
    op.create_table("keys", *_texts("name private_key certificate"), sa.PrimaryKeyConstraint("name", name="pk_keys"))
