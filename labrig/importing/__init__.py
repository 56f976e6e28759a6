"""Turning a manifest or a folder of recordings into steps and shots."""

from labrig.importing.legs import assign_legs
from labrig.importing.manifest import from_manifest
from labrig.importing.pattern import from_folder
from labrig.importing.proposal import Proposal, propose
from labrig.importing.recording import Listing, Recording, load

__all__ = [
    "Listing",
    "Proposal",
    "Recording",
    "assign_legs",
    "from_folder",
    "from_manifest",
    "load",
    "propose",
]
