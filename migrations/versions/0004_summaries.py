"""The summaries of piles and structures. They can always be made again from the log."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def _columns(kind: type, names: str, nullable: bool = False) -> list[sa.Column[object]]:
    return [sa.Column(name, kind(), nullable=nullable) for name in names.split()]


def upgrade() -> None:
    for column in _columns(sa.String, "changed summarised", nullable=True):
        op.add_column("piles", column)
    op.create_table(
        "summaries",
        *_columns(sa.String, "pile project verdict acceptance state tasks reason_zh reason_en deduction detail"),
        *_columns(sa.String, "score worked_at cubes_due cube_print hole_print x_m y_m", nullable=True),
        *_columns(sa.Boolean, "withdrawn reworked"),
        *_columns(sa.Boolean, "first_time", nullable=True),
        *_columns(sa.Integer, "nonconformances open_nonconformances flags"),
        sa.PrimaryKeyConstraint("pile", name="pk_summaries"),
        sa.ForeignKeyConstraint(["pile"], ["piles.id"], name="fk_summaries_pile"),
    )
    op.create_index(
        "ix_summaries_project_state_tasks_cubes_due", "summaries", ["project", "state", "tasks", "cubes_due"]
    )
    op.create_index("ix_piles_project_structure", "piles", ["project", "structure"])
    op.create_table(
        "structures",
        *_columns(sa.String, "project name standard verdict detail"),
        *_columns(sa.String, "score counted", nullable=True),
        *_columns(sa.BigInteger, "seq"),
        *_columns(sa.Boolean, "reworked"),
        sa.PrimaryKeyConstraint("project", "name", "standard", name="pk_structures"),
        sa.ForeignKeyConstraint(["project"], ["projects.code"], name="fk_structures_project"),
    )
