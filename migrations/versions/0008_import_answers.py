"""What a project has said of its files' columns, so that it is asked once."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    key = ("project", "layout", "whose", "about", "subject")
    op.create_table(
        "import_answers",
        *(sa.Column(name, sa.String(), nullable=False) for name in (*key, "answer")),
        sa.PrimaryKeyConstraint(*key, name="pk_import_answers"),
        sa.ForeignKeyConstraint(["project"], ["projects.code"], name="fk_import_answers_project"),
    )
