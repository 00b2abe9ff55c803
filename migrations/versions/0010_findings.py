"""A summary counts findings in place of flags, and is found by the prints of its values."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.alter_column("summaries", "flags", new_column_name="findings")
    op.add_column("summaries", sa.Column("conceded", sa.Boolean(), nullable=True))
    for column in ("cube_print", "hole_print"):
        op.create_index(f"ix_summaries_project_{column}_pile", "summaries", ["project", column, "pile"])
    op.execute("UPDATE piles SET summarised = NULL")
