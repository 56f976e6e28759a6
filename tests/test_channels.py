import math

import pytest

from labrig.channels import ChannelDescription, Numbers, parse_channel
from labrig_instruments.errors import InputError


def degrees(angle):
    return None if angle is None else round(math.degrees(angle), 6)


@pytest.mark.parametrize(
    "name", ["P", "PP", "p", "vp", "Vp", "P-wave", "S", "S1", "vs2", "Sx", "vs", "VS_fast"]
)
def test_plain_names_are_paths_through_one_isotropic_plug(name):
    channel = parse_channel(name)
    assert (channel.name, channel.plug, channel.angle) == (name, "", None)
    assert channel.wave == name.upper().lstrip("V")[0]


@pytest.mark.parametrize(
    ("name", "wave", "plug", "angle", "polarisation"),
    [
        ("vp0", "P", "0", 0, None),
        ("vp_45", "P", "45", 45, None),
        ("P90", "P", "90", 90, None),
        ("vp22.5", "P", "22.5", 22.5, None),
        ("vs_0_a", "S", "0", 0, None),
        ("VSV45", "S", "45", 45, "sv"),
        ("vsh_90", "S", "90", 90, "sh"),
        ("vp_par", "P", "par", 0, None),
        ("vs_perp1", "S", "perp", 90, "sv"),
        ("vs_perp_2", "S", "perp", 90, "sh"),
        ("vs_hydro", "S", "hydro", None, None),
    ],
)
def test_names_carry_their_geometry(name, wave, plug, angle, polarisation):
    channel = parse_channel(name)
    assert (channel.wave, channel.plug, channel.polarisation) == (wave, plug, polarisation)
    assert degrees(channel.angle) == angle


def test_only_paths_across_the_load_keep_their_length():
    assert [parse_channel(name).shortens for name in ("P", "vp_par", "vp_perp", "vs_perp2")] == [1, 1, 0, 0]


def test_a_number_that_reads_two_ways_needs_the_users_word():
    with pytest.raises(InputError, match=r"vp33.*--numbers"):
        parse_channel("vp33")
    assert degrees(parse_channel("vp33", numbers=Numbers.ANGLES).angle) == 33
    assert degrees(parse_channel("vp33", ChannelDescription(angle="33 deg")).angle) == 33
    assert parse_channel("vp33", numbers=Numbers.DIRECTIONS).angle == 0
    assert parse_channel("vp33", ChannelDescription(direction="33")).azimuth == 0


@pytest.mark.parametrize(
    ("name", "plug", "moves_along"),
    [
        ("vs13", "11", 3),
        ("vs31", "33", 1),
        ("vs11_2", "11", 2),
        ("vsv13", "13", None),
        ("vs13_par", "13", None),
    ],
)
def test_orthorhombic_shear_names(name, plug, moves_along):
    channel = parse_channel(name, numbers=Numbers.DIRECTIONS)
    assert (channel.plug, channel.moves_along) == (plug, moves_along)


@pytest.mark.parametrize("name", ["top", "shot", "pressure", "ch1"])
def test_other_names_need_a_wave(name):
    with pytest.raises(InputError, match="P or an S"):
        parse_channel(name)
    assert parse_channel(name, ChannelDescription(wave="S")).wave == "S"


def test_an_echo_channel_is_known_by_name_or_by_description():
    assert parse_channel("vp_echo").echo
    assert parse_channel("P", ChannelDescription(echo=True)).echo
    assert not parse_channel("P").echo


@pytest.mark.parametrize("given", [{"azimuth": "10 deg"}, {"direction": "11", "angle": "10 deg"}])
def test_half_a_direction_or_two_are_refused(given):
    with pytest.raises(InputError, match="angle"):
        parse_channel("P", ChannelDescription(**given))
