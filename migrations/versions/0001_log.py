"""Users, projects, piles and the log."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _text(name: str, nullable: bool = False) -> sa.Column[str]:
    return sa.Column(name, sa.String(), nullable=nullable)


def upgrade() -> None:
    op.create_table(
        "users",
        _text("name"),
        sa.Column("admin", sa.Boolean(), nullable=False),
        _text("password_hash", nullable=True),
        _text("created_at"),
        sa.PrimaryKeyConstraint("name", name="pk_users"),
    )
    op.create_table(
        "tokens",
        _text("id"),
        _text("secret_hash"),
        _text("user_name"),
        _text("label", nullable=True),
        _text("created_at"),
        _text("revoked_at", nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_tokens"),
        sa.UniqueConstraint("secret_hash", name="uq_tokens_secret_hash"),
        sa.ForeignKeyConstraint(["user_name"], ["users.name"], name="fk_tokens_user_name"),
    )
    op.create_index("ix_tokens_user_name", "tokens", ["user_name"])
    op.create_table(
        "attempts", _text("id"), _text("name"), _text("made_at"), sa.PrimaryKeyConstraint("id", name="pk_attempts")
    )
    op.create_index("ix_attempts_name", "attempts", ["name"])
    op.create_table(
        "projects",
        _text("code"),
        _text("name"),
        _text("grading"),
        _text("time_zone"),
        _text("created_at"),
        sa.Column("last_seq", sa.BigInteger(), nullable=False),
        _text("last_hash"),
        sa.PrimaryKeyConstraint("code", name="pk_projects"),
    )
    op.create_table(
        "memberships",
        _text("project"),
        _text("user_name"),
        _text("role"),
        sa.PrimaryKeyConstraint("project", "user_name", name="pk_memberships"),
        sa.ForeignKeyConstraint(["project"], ["projects.code"], name="fk_memberships_project"),
        sa.ForeignKeyConstraint(["user_name"], ["users.name"], name="fk_memberships_user_name"),
    )
    op.create_table(
        "piles",
        _text("id"),
        _text("project"),
        sa.Column("seq", sa.BigInteger(), nullable=False),
        _text("structure"),
        _text("code"),
        _text("standard"),
        sa.PrimaryKeyConstraint("id", name="pk_piles"),
        sa.UniqueConstraint("project", "seq", name="uq_piles_project_seq"),
        sa.ForeignKeyConstraint(["project"], ["projects.code"], name="fk_piles_project"),
    )
    op.create_table(
        "log",
        _text("project"),
        sa.Column("seq", sa.BigInteger(), nullable=False),
        _text("id"),
        _text("kind"),
        _text("pile", nullable=True),
        _text("refers_to", nullable=True),
        sa.Column("entry", sa.Text(), nullable=False),
        _text("hash"),
        sa.PrimaryKeyConstraint("project", "seq", name="pk_log"),
        sa.UniqueConstraint("project", "id", name="uq_log_project_id"),
        sa.ForeignKeyConstraint(["project"], ["projects.code"], name="fk_log_project"),
    )
    op.create_index("ix_log_project_pile_kind", "log", ["project", "pile", "kind"])
    refers = sa.text("refers_to IS NOT NULL")
    op.create_index(
        "ix_log_project_refers_to", "log", ["project", "refers_to"], sqlite_where=refers, postgresql_where=refers
    )
