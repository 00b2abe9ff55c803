from typing import Any


def parts(instance: Any) -> dict[str, Any]:
    """A dataclass's fields, one level deep."""
    return {name: getattr(instance, name) for name in instance.__dataclass_fields__}
