"""Arrival times from suites of traces, each with an error and any reason to doubt it."""

from labrig.picking.live import LivePicker
from labrig.picking.manual import pick_near
from labrig.picking.pick import Feature, Flag, Hint, Pick, PickSettings
from labrig.picking.shift import arrival_shift
from labrig.picking.suite import pick_suite

__all__ = [
    "Feature",
    "Flag",
    "Hint",
    "LivePicker",
    "Pick",
    "PickSettings",
    "arrival_shift",
    "pick_near",
    "pick_suite",
]
