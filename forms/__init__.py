"""The standards, as data and pure functions: design → checklist, checklist + values → assessment."""

from forms.assessment import assess
from forms.checklist import Checklist
from forms.compiler import compile_checklist
from forms.design import Design
from forms.design_schema import load_design
from forms.results import Assessment, Finding, Value

__all__ = ["Assessment", "Checklist", "Design", "Finding", "Value", "assess", "compile_checklist", "load_design"]
