"""What a valid design is. Every way in (JSON, a schedule) is checked here."""

import re
import unicodedata
from decimal import Decimal
from typing import Any

from marshmallow import Schema, ValidationError, fields, post_dump, post_load, validate, validates_schema

from bilingual.message import Message
from bilingual.text import Text
from bilingual.validation import Invalid, one_of
from forms.design import Borehole, Bulb, Design, Layer
from forms.quantities import plain, trimmed
from forms.standard import latest_version, standard, standard_keys

_NUMBER = re.compile(r"[+-]?[0-9]{1,12}(\.[0-9]{1,20})?")

# What a design must give, unless its standard's data file has a `requires` list of its own.
USUALLY_REQUIRED = ("layout", "bearing", "drilling", "hole_depth_m")


def required_by(key: str | None) -> tuple[str, ...]:
    """The values that this standard needs, beyond those of every pile. An unknown one needs the usual."""
    data = standard(key, latest_version(key)) if key and key in standard_keys() else {}
    return tuple(data.get("requires", USUALLY_REQUIRED))


OUT_OF_ORDER = Text("土层须自上而下排列，逐层加深。", "List the layers from the top, each deeper than the last.")
_BELOW_THE_TIP = Message(Text("{depth} m 低于桩底（{tip} m）。", "{depth} m is below the tip, at {tip} m."))
_SAME_DEPTH = Message(Text("{depth} m 处有两个盘。", "Two bulbs are at {depth} m."))
_SAME_NUMBER = Message(Text("有两个 {number} 号盘。", "Two bulbs have the number {number}."))
_NO_WIDER = Message(Text("{width} mm 不大于桩径。", "{width} mm is no wider than the pile."))


class Quantity(fields.String):
    """An exact decimal in a string. Its wide range catches a value given in the wrong unit."""

    def __init__(self, low: str, high: str, unit: str, **options: Any) -> None:
        about = {"description": f"A decimal from {low} to {high} {unit}".strip() + "."}
        super().__init__(allow_none=not options.get("required"), metadata=about, **options)
        self.low, self.high, self.unit = Decimal(low), Decimal(high), unit

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        if type(value) not in (str, int):
            raise Invalid(
                Text(
                    '数字须写成字符串，如 "42.5"，以免损失精度。',
                    'Send the number as a string, such as "42.5", so that it stays exact.',
                )
            )
        if not _NUMBER.fullmatch(str(value)):
            raise Invalid(
                Text("{given!r} 不是 42.5 这样的数。", "{given!r} is not a plain number, such as 42.5.").fill(
                    given=str(value)[:40]
                )
            )
        if not self.low <= (number := Decimal(value)) <= self.high:
            raise Invalid(
                Text(
                    "{value} 不在 {low} 至 {high} {unit} 之间，请核对单位。",
                    "{value} is not from {low} to {high} {unit}. Check the unit.",
                ).fill(low=self.low, high=self.high, unit=self.unit, value=value)
            )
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
            raise Invalid(
                Text("只能有一行，且不能含不可见字符。", "Must be one line, with no control or invisible characters.")
            )
        return name


class Paragraph(fields.String):
    """Text that may run over several lines. A browser and a file end them differently."""

    def __init__(self, **options: Any) -> None:
        super().__init__(validate=validate.Length(1, 4000), **options)

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> str:
        text = re.sub("\r\n?", "\n", super()._deserialize(value, attr, data, **kwargs))
        if re.search("[\0-\x08\x0b-\x1f\x7f\ud800-\udfff]", text):
            raise Invalid(Text("不能含控制字符。", "Must have no control characters."))
        return unicodedata.normalize("NFC", text).strip()


def _check_cube(size: Decimal) -> None:
    """Not OneOf, which would list numbers in the API's document where the API sends strings."""
    if size not in (100, 150, 200):
        raise Invalid(one_of((100, 150, 200)))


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
    arms = fields.Integer(strict=True, allow_none=True, validate=validate.Range(2, 4))

    @post_load
    def _build(self, data: dict[str, Any], **_: Any) -> Bulb:
        return Bulb(**data)


class LayerSchema(_Sparse):
    bottom_m = Quantity("0.01", "500", "m", required=True)
    name = Name()
    state = Name()
    side_kpa = Quantity("0", "5000", "kPa")
    end_kpa = Quantity("0", "100000", "kPa")
    blows = Quantity("0", "300", "")
    weight_kn_m3 = Quantity("5", "35", "kN/m³")
    basic_kpa = Quantity("0", "20000", "kPa")
    depth_factor = Quantity("0", "10", "")
    rail_kpa = Quantity("0", "50000", "kPa")
    recent = fields.Boolean(allow_none=True)
    hazard = _one_of("liquefiable", "collapsible", "expansive", allow_none=True)
    description = Paragraph(allow_none=True, metadata={"description": "The log's own words. No estimate reads them."})

    @post_load
    def _build(self, data: dict[str, Any], **_: Any) -> Layer:
        return Layer(**data)


def _in_order(layers: list[Layer]) -> None:
    if (bottoms := [layer.bottom_m for layer in layers]) != sorted(set(bottoms)):
        raise Invalid(OUT_OF_ORDER)


class BoreholeSchema(_Sparse):
    name = Name(64, required=True)
    top_level_m = Quantity("-500", "6000", "m")
    layers = fields.List(fields.Nested(LayerSchema), required=True, validate=[validate.Length(1, 200), _in_order])

    @post_load
    def _build(self, data: dict[str, Any], **_: Any) -> Borehole:
        return Borehole(name=data["name"], layers=tuple(data["layers"]), top_level_m=data.get("top_level_m"))


class DesignSchema(_Sparse):
    bridge = Name(allow_none=True)
    structure = Name(required=True)
    code = Name(required=True)
    standard = _one_of(*standard_keys(), required=True)
    layout = _one_of("group", "row", allow_none=True)
    bearing = _one_of("friction", "end", allow_none=True)
    drilling = _one_of("slurry", "dry", allow_none=True)
    diameter_mm = Quantity("300", "6000", "mm", required=True)
    length_m = Quantity("1", "200", "m", required=True)
    hole_depth_m = Quantity("1", "250", "m")
    concrete_grade = fields.String(
        required=True,
        validate=validate.Regexp(
            r"C([1-9][0-9]|100)\Z", error=Message(Text("须为 C30 这样的强度等级。", "Must be a grade such as C30."))
        ),
    )
    cage_bottom_level_m = Quantity("-500", "6000", "m")
    sediment_limit_mm = Quantity("0", "2000", "mm")
    poor_soil = fields.Boolean(allow_none=True)
    cube_size_mm = Quantity("100", "200", "mm", validate=_check_cube)
    in_water = fields.Boolean(allow_none=True)
    drill_method = _one_of("forward", "reverse", "grab", "percussion", allow_none=True)
    ground = _one_of("ordinary", "collapsing", "cobbles", allow_none=True)
    top_level_m = Quantity("-500", "6000", "m")
    chainage = Name(allow_none=True)
    x_m = Quantity("-100000000", "100000000", "m")
    y_m = Quantity("-100000000", "100000000", "m")
    cube_groups = _count(20)
    cube_factor = Quantity("0.8", "1.2", "")
    initial_set_h = Quantity("0.5", "72", "h")
    load_gap_h = Quantity("0.1", "24", "h")
    bulb_shift_m = Quantity("0.05", "5", "m")
    far_out_factor = Quantity("1", "5", "")
    driving = _one_of("hammered", "pressed", allow_none=True)
    final_set_mm = Quantity("1", "1000", "mm")
    blow_set_mm = Quantity("0.1", "500", "mm")
    final_pressure_kn = Quantity("10", "50000", "kN")
    fill_m3 = Quantity("0.05", "20", "m³")
    dry_concrete_m3 = Quantity("0.05", "20", "m³")
    base_diameter_mm = Quantity("300", "5000", "mm")
    base_height_mm = Quantity("300", "10000", "mm")
    base_socket_mm = Quantity("0", "5000", "mm")
    base_area_m2 = Quantity("0.05", "20", "m²")
    soil_removed = fields.Boolean(allow_none=True)
    edge_pile = fields.Boolean(allow_none=True)
    cap_piles = _count(999)
    spacing_m = Quantity("0.3", "100", "m")
    group_outline_m = Quantity("1", "1000", "m")
    group_area_m2 = Quantity("0.1", "10000", "m²")
    rest_soil = _one_of("sand", "clay", "mud", allow_none=True)
    loading = _one_of("compression", "uplift", allow_none=True)
    borehole = Name(64, allow_none=True)
    required_kn = Quantity("1", "500000", "kN")
    factored_kn = Quantity("1", "500000", "kN")
    eccentric_kn = Quantity("1", "500000", "kN")
    seismic_kn = Quantity("1", "500000", "kN")
    seismic_eccentric_kn = Quantity("1", "500000", "kN")
    safety_factor = Quantity("2", "2.5", "")
    cleaning_factor = Quantity("0.1", "1", "")
    correction_factor = Quantity("0.1", "1", "")
    rail_factor = Quantity("0.1", "1", "")
    scour_depth_m = Quantity("0", "100", "m")
    water_depth_m = Quantity("-100", "500", "m")
    rig = _one_of("plain_rig", "boosted", allow_none=True)
    upper_diameter_mm = Quantity("300", "6000", "mm")
    step_depth_m = Quantity("0.1", "200", "m")
    bars = _count(500)
    bar_diameter_mm = Quantity("6", "60", "mm")
    cover_mm = Quantity("10", "300", "mm")
    hoop_diameter_mm = Quantity("4", "40", "mm")
    hoop_spacing_mm = Quantity("30", "1000", "mm")
    stiffener_diameter_mm = Quantity("6", "60", "mm")
    stiffener_spacing_m = Quantity("0.2", "10", "m")
    tremie_diameter_mm = Quantity("100", "600", "mm")
    reserves = fields.List(fields.Nested(BulbSchema), validate=validate.Length(max=10))
    bulbs = fields.List(fields.Nested(BulbSchema), validate=validate.Length(max=50))
    layers = fields.List(fields.Nested(LayerSchema), validate=[validate.Length(max=200), _in_order])

    @post_dump
    def _drop_empty_reserves(self, data: dict[str, Any], **_: Any) -> dict[str, Any]:
        return {key: value for key, value in data.items() if key != "reserves" or value}

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _check_required(self, data: dict[str, Any], original: Any, **_: Any) -> None:
        wanted = required_by(data.get("standard")) if isinstance(original, dict) else ()
        if absent := [name for name in wanted if original.get(name) is None]:
            raise ValidationError({name: [self.fields[name].error_messages["required"]] for name in absent})

    @validates_schema
    def _check_bulbs(self, data: dict[str, Any], **_: Any) -> None:
        if faults := {key: found for key in ("bulbs", "reserves") if (found := self._bulb_faults(data, key))}:
            raise ValidationError(faults)

    @staticmethod
    def _bulb_faults(data: dict[str, Any], key: str) -> dict[int, dict[str, list[str]]]:
        bulbs: list[Bulb] = data.get(key, [])
        faults: dict[int, dict[str, list[str]]] = {}
        for index, bulb in enumerate(bulbs):
            if bulb.depth_m > data["length_m"]:
                faults[index] = {"depth_m": [_BELOW_THE_TIP.format(depth=bulb.depth_m, tip=data["length_m"])]}
            elif any(other.depth_m == bulb.depth_m for other in bulbs[:index]):
                faults[index] = {"depth_m": [_SAME_DEPTH.format(depth=bulb.depth_m)]}
            elif bulb.number and any(other.number == bulb.number for other in bulbs[:index]):
                faults[index] = {"number": [_SAME_NUMBER.format(number=bulb.number)]}
            for field in ("diameter_mm", "min_diameter_mm"):
                if (width := getattr(bulb, field)) is not None and width <= data["diameter_mm"]:
                    faults.setdefault(index, {})[field] = [_NO_WIDER.format(width=width)]
        return faults

    @post_load
    def _build(self, data: dict[str, Any], **_: Any) -> Design:
        given = {key: value for key, value in data.items() if value is not None}
        given.update({key: tuple(given.get(key, ())) for key in ("bulbs", "reserves", "layers")})
        given.setdefault("hole_depth_m", given["length_m"])  # a driven pile has no hole of its own
        return Design(**given)


_SCHEMA = DesignSchema()


def load_design(data: object) -> Design:
    """Check a design given as JSON data. Raises marshmallow's ValidationError, by field."""
    design: Design = _SCHEMA.load(data)  # type: ignore[arg-type]
    return design


def dump_design(design: Design) -> dict[str, Any]:
    data: dict[str, Any] = _SCHEMA.dump(design)
    return data
