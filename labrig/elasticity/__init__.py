"""Elastic constants from velocities. The names here work on the steps of a run or a table."""

from labrig.elasticity.common_pressure import at_common_pressure
from labrig.elasticity.derivation import derive
from labrig.elasticity.results import Elastic, elastic_table

__all__ = ["Elastic", "at_common_pressure", "derive", "elastic_table"]
