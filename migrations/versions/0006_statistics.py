"""Keeps PostgreSQL's statistics of the log fresh.

By default they wait for a tenth of the table to change. Until then a new project beside a large one is thought empty,
and each look-up in it walks all its records.
"""

from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    if op.get_bind().dialect.name == "postgresql":
        op.execute("ALTER TABLE log SET (autovacuum_analyze_scale_factor = 0, autovacuum_analyze_threshold = 2000)")
