"""What each pile's tests found, in its summary."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    for name in ("likeness", "tested"):
        op.add_column("summaries", sa.Column(name, sa.String(), nullable=True))
    op.execute("UPDATE piles SET summarised = NULL")
