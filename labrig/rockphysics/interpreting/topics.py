"""`labrig interpret`: which relations belong to which topic, and the table of them step by step."""

from collections.abc import Iterator, Sequence
from enum import StrEnum

from labrig.rockphysics.interpreting.fluid_results import SUBSTITUTION
from labrig.rockphysics.interpreting.mechanical_results import mechanics_relations
from labrig.rockphysics.interpreting.plugs import Plug, series_of
from labrig.rockphysics.interpreting.rows import Relation, Result, Row, condition_columns, table_of
from labrig.rockphysics.interpreting.sample_results import MINERALS, SAMPLE
from labrig.rockphysics.interpreting.specimen import Specimen
from labrig.rockphysics.interpreting.trend_results import TRENDS
from labrig.rockphysics.medium import Medium
from labrig.table import Table


class Topic(StrEnum):
    SAMPLE = "sample"
    MINERALS = "minerals"
    SUBSTITUTION = "substitution"
    TRENDS = "trends"
    MECHANICS = "mechanics"


def _velocities(specimen: Specimen) -> Iterator[Result]:
    yield Result("vp", specimen.vp, "m/s")
    yield Result("vs", specimen.vs, "m/s")
    yield Result("vp_vs", specimen.vp / specimen.vs)
    yield Result(
        "poisson", Medium.from_velocities(specimen.vp, specimen.vs, density=1.0).poisson
    )  # it cancels


def interpretation_table(
    specimens: Sequence[Specimen], topics: Sequence[Topic] = (), blank: Plug = ()
) -> Table:
    """A row for each step, with all that the topics (by default, all) can say of it.

    The notes say what was assumed, and what more each relation would need.
    """
    by_topic = {
        Topic.SAMPLE: SAMPLE,
        Topic.MINERALS: MINERALS,
        Topic.SUBSTITUTION: SUBSTITUTION,
        Topic.TRENDS: TRENDS,
        Topic.MECHANICS: mechanics_relations(series_of(specimens), blank),
    }
    relations: dict[str, Relation] = {"Vp/Vs": _velocities}
    for topic in topics or Topic:
        relations |= by_topic[topic]
    rows = [Row(specimen).apply(relations) for specimen in specimens]
    return table_of(rows, condition_columns(rows))
