from labrig.elasticity.geometry import geometry_warnings
from labrig.sample import Sample
from tests.elasticity.rocks import SHALE, channels, derived


def warnings(frequency=1e6, grain_size=None, **sample):
    described = Sample.model_validate({"length": "25 mm", "diameter": "25.4 mm"} | sample)
    frequencies = dict.fromkeys(SHALE, frequency)
    return geometry_warnings([derived(SHALE)], channels(SHALE), described, frequencies, grain_size)


def test_usual_plugs_draw_no_warning():
    assert warnings(plugs={"0": {"density": "2600 kg/m3"}, "90": {"density": "2650 kg/m3"}}) == []


def test_a_long_oblique_plug_lets_the_beam_walk_off():
    (warning,) = warnings(length="100 mm")
    assert warning.startswith("vp45: the beam walks 16.")


def test_a_narrow_plug_and_coarse_grains_are_set_against_the_wavelength():
    assert [each.split(":")[0] for each in warnings(frequency=0.7e6)] == ["vp90", "vp45", "vp0"]
    assert [each.split(":")[0] for each in warnings(grain_size=1e-3)] == ["vsh90", "vsv45", "vs0"]


def test_plugs_of_different_density_are_not_one_rock():
    (warning,) = warnings(plugs={"0": {"density": "2500 kg/m3"}, "90": {"density": "2600 kg/m3"}})
    assert warning.startswith("plug 90 is 4.0 % denser than plug 0")
