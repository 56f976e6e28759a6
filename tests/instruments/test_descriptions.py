import copy
import subprocess
import sys
from typing import get_args

import pytest

from labrig_instruments import registry
from labrig_instruments.connect import check_description
from labrig_instruments.description import RigDescription
from labrig_instruments.driver import Role
from labrig_instruments.errors import InputError
from tests.instruments.bench import simulated

ISCO = {"driver": "isco", "resource": "ASRL3::INSTR"}
GAUGE = {"driver": "scpi", "resource": "GPIB0::22::INSTR", "query": "READ?"}
RIG = {
    "max_pressure": "100 MPa",
    "max_ramp_rate": "1 MPa/min",
    "pulser": {"driver": "manual", "voltage": "100 V"},
    "digitizer": {"driver": "tektronix", "resource": "GPIB0::1::INSTR"},
    "switch": {"driver": "keysight-switch", "resource": "GPIB0::9::INSTR", "rating": "300 V"},
    "pumps": {"confining": ISCO},
    "gauges": {},
    "channels": {"P": {"transmit": 101, "receive": 201}, "S": {"transmit": 102, "receive": 202}},
}


def changed(changes):
    rig = copy.deepcopy(RIG)
    for path, value in changes.items():
        *tables, key = path.split(".")
        table = rig
        for name in tables:
            table = table[name]
        table[key] = value
    return RigDescription.model_validate(rig)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"digitizer.driver": "tektronics"}, "rig.digitizer.driver: .*did you mean 'tektronix'"),
        ({"digitizer.driver": "isco"}, "no digitizer driver 'isco'"),
        ({"pumps.confining.baudrate": 1200}, "rig.pumps.confining: .*did you mean 'baud_rate'"),
        ({"digitizer.resource": None}, "rig.digitizer.resource: is required"),
        ({"pumps.confining.resource": "COM4"}, "ASRL4::INSTR"),
        ({"digitizer.resource": "192.168.1.5"}, "not a VISA resource"),
        ({"pulser.resource": "ASRL1::INSTR"}, "takes no resource"),
        ({"pulser": {"driver": "manual"}}, "rig.pulser: voltage: is required"),
        ({"pulser.voltage": 100}, "has no unit"),
        ({"pulser.voltage": "400 V"}, "400 V, but rig.switch.rating is only 300 V"),
        ({"switch": {"driver": "manual", "rating": "50 V"}}, "100 V, but rig.switch.rating is only 50 V"),
        ({"pulser.driver": "keysight-generator"}, "at most 20 V"),
        ({"pumps.confining": {"driver": "simulated"}}, "rig.pumps.confining is simulated, but rig.pulser"),
        ({"channels.S.receive": 101}, "both to transmit and to receive"),
        ({"channels.S.transmit": None}, "rig.channels.S: `transmit` is missing"),
        ({"channels.S": {"transmit": 101, "receive": 201}}, "P and S would record the same signal"),
        ({"channels.S.receive": 7}, "no relay 7"),
        ({"switch.driver": "lcus"}, "no relay 101"),
        ({"switch": None}, "has no switch"),
        ({"switch": None, "channels": {"P": {}, "S": {}}}, "same signal"),
        ({"channels": {"P": {}}}, "no channel names a relay"),
        ({"digitizer.trigger_input": 1}, "cannot also record P"),
        ({"pumps.pore": ISCO}, "are the same pump"),
        ({"pumps.axial": {"driver": "manual"}}, "rig.pumps.axial: stress_ratio is required"),
        ({"pumps.confining.stress_ratio": 2}, "axial pump only"),
        ({"gauges.axial": {**GAUGE, "unit": "kN"}}, "stress_per_kN is required"),
        ({"gauges.temperature": {**GAUGE, "unit": "psi"}}, "not a unit of temperature"),
        ({"gauges.pore": {**GAUGE, "unit": "psi", "query": "µ?"}}, "plain ASCII"),
    ],
)
def test_a_bad_description_is_refused_with_its_place(changes, message):
    with pytest.raises(InputError, match=message):
        check_description(changed(changes))


@pytest.mark.parametrize(
    "changes",
    [
        {"pulser.voltage": "900 V", "channels": {"P": {"receive": 201}, "S": {"receive": 202}}},
        {"switch": None, "channels": {"P": {"input": 1}, "S": {"input": 2}}},
        {"switch": {"driver": "manual"}, "channels": {"P": {}, "S": {}}},
        {"pumps.pore": {**ISCO, "pump": "B"}},
    ],
)
def test_usual_benches_are_accepted(changes):
    description = changed(changes)
    assert len(check_description(description)) == len(description.devices())


def test_a_misspelt_simulated_is_reported_as_that():
    written = simulated().as_written() | {"pulser": {"driver": "simulted"}}
    with pytest.raises(InputError, match="did you mean 'simulated'"):
        check_description(RigDescription.model_validate(written))


def test_checking_does_not_import_pyvisa():
    script = (
        "import sys; from labrig_instruments.connect import RigDescription, check_description;"
        f"check_description(RigDescription.model_validate({RIG!r})); assert 'pyvisa' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


@pytest.mark.parametrize("role", get_args(Role))
def test_every_key_is_described_for_the_forms(role):
    for driver in registry.drivers(role):
        driver.settings.model_rebuild()
        assert all(field.description for field in driver.settings.model_fields.values()), driver.name
