"""Which piles keep an earlier version of their standard's data. The server fills these in when it next starts."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.add_column("projects", sa.Column("upgraded_to", sa.String(), nullable=True))
    op.add_column("projects", sa.Column("kept_piles", sa.Integer(), nullable=True))
    op.add_column("piles", sa.Column("kept_by", sa.String(), nullable=True))
