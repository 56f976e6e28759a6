"""What a form needs to know of a model's field: its type, unit, default and help."""

from dataclasses import dataclass, replace
from enum import Enum
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic_core import PydanticUndefined

from labrig_instruments.config import Dimensioned, Model

# Where a key is too terse to be a label.
_TITLES = {
    "api": "API gravity",
    "toc": "Organic carbon",
    "q": "Quality factor",
    "f1": "First frequencies",
    "effective_pressure_coefficient": "Effective-pressure n",
    "numbers": "Numbers in names",
    "Sample.channels": "Channel descriptions",
    "Picking.channels": "Picking by channel",
}


@dataclass(frozen=True)
class Field:
    name: str
    type: Any
    quantity: Dimensioned | None = None
    optional: bool = False
    required: bool = False
    default: Any = None
    help: str = ""
    label: str = ""  # in place of the title that its name would give

    @property
    def title(self) -> str:
        return self.label or _TITLES.get(self.name, self.name.replace("_", " ").capitalize())

    @property
    def model(self) -> type[Model] | None:
        return self.type if isinstance(self.type, type) and issubclass(self.type, Model) else None

    @property
    def options(self) -> list[Any]:
        """The only values that it may take, if it is such a field."""
        if isinstance(self.type, type) and issubclass(self.type, Enum):
            return [each.value for each in self.type]
        return list(get_args(self.type)) if get_origin(self.type) is Literal else []

    @property
    def is_mapping(self) -> bool:
        return get_origin(self.type) is dict

    @property
    def is_sequence(self) -> bool:
        return get_origin(self.type) in (list, tuple)

    @property
    def key(self) -> "Field":
        return described("name", get_args(self.type)[0])

    @property
    def item(self) -> "Field":
        return described(self.name, get_args(self.type)[1 if self.is_mapping else 0])

    @property
    def is_simple(self) -> bool:
        """Whether it fits on one line."""
        return not (self.model or self.is_mapping or (self.is_sequence and self.item.model))


def described(name: str, annotation: Any, marks: tuple[object, ...] = ()) -> Field:
    if get_origin(annotation) is Annotated:
        inner, *more = get_args(annotation)
        return described(name, inner, (*marks, *more))
    if get_origin(annotation) in (Union, UnionType):
        first = next(each for each in get_args(annotation) if each is not NoneType)
        return replace(described(name, first, marks), optional=NoneType in get_args(annotation))
    return Field(name, annotation, next((each for each in marks if isinstance(each, Dimensioned)), None))


def fields_of(model: type[Model]) -> list[Field]:
    model.model_rebuild()
    return [
        replace(
            described(name, info.annotation, tuple(info.metadata)),
            label=_TITLES.get(f"{model.__name__}.{name}", ""),
            required=info.is_required(),
            default=None if info.default is PydanticUndefined else info.default,
            help=" ".join((info.description or "").replace("`", "").split()),
        )
        for name, info in model.model_fields.items()
    ]
