"""Arrival times from suites of traces, each with an error and any reason to doubt it."""

from labrig.picking.pick import Feature, Flag, Hint, Pick, PickSettings
from labrig.picking.suite import LivePicker, arrival_shift, pick_near, pick_suite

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
