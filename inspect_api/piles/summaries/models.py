import json
from typing import Any

from pydantic import TypeAdapter
from sqlalchemy import BigInteger, Index
from sqlmodel import Field, SQLModel

from bilingual.text import Text
from forms import Finding
from forms.names import StructureName
from forms.structure import Graded

GRADED, FINDINGS = TypeAdapter(Graded), TypeAdapter(list[Finding])


class Summary(SQLModel, table=True):
    """`tasks` is a list of words, each between spaces. `detail` is JSON.

    So are `likeness` and `tested`, which the test programme reads. `name_print` is the same for every spelling of
    the pile's name. A withdrawn pile has none of the three.
    """

    __tablename__ = "summaries"
    __table_args__ = (
        Index(None, "project", "state", "tasks", "cubes_due"),
        Index(None, "project", "name_print"),
        Index(None, "project", "cube_print", "pile"),
        Index(None, "project", "hole_print", "pile"),
    )

    pile: str = Field(primary_key=True, foreign_key="piles.id")
    project: str
    verdict: str
    score: str | None
    acceptance: str
    withdrawn: bool
    state: str
    tasks: str
    cubes_due: str | None
    worked_at: str | None
    first_time: bool | None
    reworked: bool
    nonconformances: int
    open_nonconformances: int
    findings: int  # but for the routine ones
    cube_print: str | None
    hole_print: str | None
    x_m: str | None
    y_m: str | None
    deduction: str
    reason_zh: str
    reason_en: str
    detail: str
    likeness: str | None = None
    tested: str | None = None
    name_print: str | None = None
    conceded: bool | None = None

    @property
    def reason(self) -> Text:
        return Text(self.reason_zh, self.reason_en)

    @property
    def load_test_alert(self) -> Text | None:
        return Text(*words) if (words := self.details().get("load_test")) else None

    @property
    def objection(self) -> Text | None:
        """That of the newest data, while it waits for an engineer."""
        return Text(*self.details()["objection"]) if " objection" in self.tasks else None

    @property
    def why(self) -> Text:
        """An objection matters more than the reason for the verdict that was accepted."""
        return self.objection or self.reason

    @property
    def has_work(self) -> bool:
        return self.state not in ("not_started", "withdrawn")

    def findings_for(self, task: str | None = None) -> list[Finding]:
        """All that it counts, or those that are the cause of a task."""
        detail = self.details()
        found = FINDINGS.validate_python(detail["findings"])
        return [each for each in found if task is None or each.key in detail["causes"].get(task, ())]

    def register_lines(self) -> list[dict[str, Any]]:
        """Its lines in the register of nonconformances."""
        return list(self.details()["register"])

    def details(self) -> dict[str, Any]:
        return dict(json.loads(self.detail))


class Structure(SQLModel, table=True):
    """`counted` is its score as it counts in the roll-up, and `seq` that of its first pile."""

    __tablename__ = "structures"
    __table_args__ = (Index(None, "project", "name"),)

    project: str = Field(primary_key=True, foreign_key="projects.code")
    seq: int = Field(primary_key=True, sa_type=BigInteger)
    bridge: str | None = None
    name: str
    standard: str
    verdict: str
    score: str | None
    counted: str | None
    reworked: bool
    detail: str

    @property
    def full_name(self) -> StructureName:
        return StructureName(self.bridge, self.name)

    @property
    def states(self) -> dict[str, int]:
        return dict(json.loads(self.detail)["states"])

    @property
    def graded(self) -> Graded:
        return GRADED.validate_python(json.loads(self.detail)["graded"])
