"""What a valid design is. Every way in (JSON, a schedule) is checked here."""

import re
import unicodedata
from decimal import Decimal
from typing import Any

from marshmallow import Schema, ValidationError, fields, post_dump, post_load, validate, validates_schema

from forms.design import Bulb, Design, Layer
from forms.quantities import plain, trimmed
from forms.standard import standard_keys

_NUMBER = re.compile(r"[+-]?[0-9]{1,12}(\.[0-9]{1,20})?")


class Quantity(fields.String):
    """An exact decimal in a string. Its wide range catches a value given in the wrong unit."""

    def __init__(self, low: str, high: str, unit: str, **options: Any) -> None:
        about = {"description": f"A decimal from {low} to {high} {unit}."}
        super().__init__(allow_none=not options.get("required"), metadata=about, **options)
        self.low, self.high, self.unit = Decimal(low), Decimal(high), unit

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        if type(value) not in (str, int):
            raise ValidationError('Send the number as a string, such as "42.5", so that it stays exact.')
        if not _NUMBER.fullmatch(str(value)):
            raise ValidationError(f"{str(value)[:40]!r} is not a plain number, such as 42.5.")
        if not self.low <= (number := Decimal(value)) <= self.high:
            raise ValidationError(f"{value} is not from {self.low} to {self.high} {self.unit}. Check the unit.")
        return trimmed(number)

    def _serialize(self, value: Any, attr: str | None, obj: Any, **kwargs: Any) -> str | None:
        return None if value is None else plain(value)


class Name(fields.String):
    """One line of text, spelled one way, so that the same name always means the same thing."""

    def __init__(self, longest: int = 100, **options: Any) -> None:
        super().__init__(**options)
        self.validators.append(validate.Length(1, longest))

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> str:
        name = unicodedata.normalize("NFC", super()._deserialize(value, attr, data, **kwargs)).strip()
        if any(unicodedata.category(char) in ("Cc", "Cf", "Cs", "Zl", "Zp") for char in name):
            raise ValidationError("Must be one line, with no control or invisible characters.")
        return name


def _one_of(*choices: str, **options: Any) -> fields.String:
    return fields.String(validate=validate.OneOf(choices), **options)


def _count(highest: int) -> fields.Integer:
    return fields.Integer(strict=True, allow_none=True, validate=validate.Range(1, highest))


class _Sparse(Schema):
    """Dumps only what is set, so that a field added later changes no earlier design's id."""

    @post_dump
    def _drop_unset(self, data: dict[str, Any], **_: Any) -> dict[str, Any]:
        return {key: value for key, value in data.items() if value is not None}


class BulbSchema(_Sparse):
    kind = _one_of("bulb", "branch")
    depth_m = Quantity("0.1", "200", "m", required=True)
    diameter_mm = Quantity("300", "10000", "mm", required=True)
    number = _count(9999)
    area_m2 = Quantity("0.001", "100", "m²")
    min_diameter_mm = Quantity("300", "10000", "mm")
    min_pressure_mpa = Quantity("0", "100", "MPa")
    min_lift_mm = Quantity("0", "2000", "mm")
    strokes = _count(100)
    volume_m3 = Quantity("0.001", "100", "m³")
    height_mm = Quantity("100", "10000", "mm")

    @post_load
    def _build(self, data: dict[str, Any], **_: Any) -> Bulb:
        return Bulb(**data)


class LayerSchema(_Sparse):
    bottom_m = Quantity("0.01", "500", "m", required=True)
    side_kpa = Quantity("0", "5000", "kPa")
    end_kpa = Quantity("0", "100000", "kPa")
    name = Name()
    state = Name()

    @post_load
    def _build(self, data: dict[str, Any], **_: Any) -> Layer:
        return Layer(**data)


class DesignSchema(_Sparse):
    structure = Name(required=True)
    code = Name(required=True)
    standard = _one_of(*standard_keys(), required=True)
    layout = _one_of("group", "row", required=True)
    bearing = _one_of("friction", "end", required=True)
    drilling = _one_of("slurry", "dry", required=True)
    diameter_mm = Quantity("300", "6000", "mm", required=True)
    length_m = Quantity("1", "200", "m", required=True)
    hole_depth_m = Quantity("1", "250", "m", required=True)
    concrete_grade = fields.String(
        required=True, validate=validate.Regexp(r"C([1-9][0-9]|100)\Z", error="Must be a grade such as C30.")
    )
    cage_bottom_level_m = Quantity("-500", "6000", "m")
    sediment_limit_mm = Quantity("0", "2000", "mm")
    poor_soil = fields.Boolean(allow_none=True)
    cube_size_mm = Quantity("100", "200", "mm", validate=validate.OneOf((100, 150, 200)))
    in_water = fields.Boolean(allow_none=True)
    drill_method = _one_of("forward", "reverse", "grab", "percussion", allow_none=True)
    ground = _one_of("ordinary", "collapsing", "cobbles", allow_none=True)
    top_level_m = Quantity("-500", "6000", "m")
    chainage = Name(allow_none=True)
    x_m = Quantity("-100000000", "100000000", "m")
    y_m = Quantity("-100000000", "100000000", "m")
    bulbs = fields.List(fields.Nested(BulbSchema), validate=validate.Length(max=50))
    layers = fields.List(fields.Nested(LayerSchema), validate=validate.Length(max=200))

    @validates_schema
    def _check_bulbs(self, data: dict[str, Any], **_: Any) -> None:
        bulbs: list[Bulb] = data.get("bulbs", [])
        faults: dict[int, dict[str, list[str]]] = {}
        for index, bulb in enumerate(bulbs):
            if bulb.depth_m > data["length_m"]:
                faults[index] = {"depth_m": [f"{bulb.depth_m} m is below the tip, at {data['length_m']} m."]}
            elif any(other.depth_m == bulb.depth_m for other in bulbs[:index]):
                faults[index] = {"depth_m": [f"Two bulbs are at {bulb.depth_m} m."]}
            elif bulb.number and any(other.number == bulb.number for other in bulbs[:index]):
                faults[index] = {"number": [f"Two bulbs have the number {bulb.number}."]}
            for field in ("diameter_mm", "min_diameter_mm"):
                if (width := getattr(bulb, field)) is not None and width <= data["diameter_mm"]:
                    faults.setdefault(index, {})[field] = [f"{width} mm is no wider than the pile."]
        if faults:
            raise ValidationError({"bulbs": faults})

    @validates_schema
    def _check_layers(self, data: dict[str, Any], **_: Any) -> None:
        bottoms = [layer.bottom_m for layer in data.get("layers", [])]
        if bottoms != sorted(set(bottoms)):
            raise ValidationError("List the layers from the top, each deeper than the last.", "layers")

    @post_load
    def _build(self, data: dict[str, Any], **_: Any) -> Design:
        given = {key: value for key, value in data.items() if value is not None}
        given.update({key: tuple(given.get(key, ())) for key in ("bulbs", "layers")})
        return Design(**given)


_SCHEMA = DesignSchema()


def load_design(data: object) -> Design:
    """Check a design given as JSON data. Raises marshmallow's ValidationError, by field."""
    design: Design = _SCHEMA.load(data)  # type: ignore[arg-type]
    return design


def dump_design(design: Design) -> dict[str, Any]:
    data: dict[str, Any] = _SCHEMA.dump(design)
    return data
