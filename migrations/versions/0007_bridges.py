"""A pile's bridge. Two bridges may each have a structure of one name, so the name is no longer a structure's key."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.add_column("piles", sa.Column("bridge", sa.String(), nullable=True))
    op.create_index("ix_piles_project_bridge_seq", "piles", ["project", "bridge", "seq"])
    op.add_column("summaries", sa.Column("name_print", sa.String(), nullable=True))
    op.create_index("ix_summaries_project_name_print", "summaries", ["project", "name_print"])
    op.drop_table("structures")
    op.create_table(
        "structures",
        *(
            sa.Column(name, sa.String(), nullable=False)
            for name in ("project", "name", "standard", "verdict", "detail")
        ),
        *(sa.Column(name, sa.String(), nullable=True) for name in ("bridge", "score", "counted")),
        sa.Column("seq", sa.BigInteger(), nullable=False),
        sa.Column("reworked", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("project", "seq", name="pk_structures"),
        sa.ForeignKeyConstraint(["project"], ["projects.code"], name="fk_structures_project"),
    )
    op.create_index("ix_structures_project_name", "structures", ["project", "name"])
    op.execute("UPDATE piles SET summarised = NULL")
