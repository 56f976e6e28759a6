"""What follows from the nine stiffnesses of an orthorhombic rock."""

import math
from collections.abc import Mapping

from labrig.elasticity.arithmetic import Number, ratio, root
from labrig.elasticity.inversion import ORTHORHOMBIC
from labrig.elasticity.ti import TIStiffness, thomsen


def orthorhombic_values(constants: Mapping[str, Number], density: Number) -> dict[str, Number]:
    """The constants, Tsvankin's (1997) parameters and the engineering constants.

    Tsvankin's are Thomsen's in each symmetry plane, numbered by the axis normal to that plane.
    """
    given = {name: constants.get(name, math.nan) for name in ORTHORHOMBIC}
    c11, c22, c33, c44, c55, c66, c12, c13, c23 = given.values()
    plane1 = thomsen(TIStiffness(c11=c22, c33=c33, c44=c44, c66=math.nan, c13=c23))
    plane2 = thomsen(TIStiffness(c11=c11, c33=c33, c44=c55, c66=math.nan, c13=c13))
    plane3 = thomsen(TIStiffness(c11=c22, c33=c11, c44=c66, c66=math.nan, c13=c12))

    # The compliances of the normal stresses are these cofactors over the determinant.
    s11 = c22 * c33 - c23**2
    s22 = c11 * c33 - c13**2
    s33 = c11 * c22 - c12**2
    s12 = c13 * c23 - c12 * c33
    s13 = c12 * c23 - c13 * c22
    s23 = c12 * c13 - c11 * c23
    determinant = c11 * s11 + c12 * s12 + c13 * s13
    return {
        **given,
        "epsilon1": plane1.epsilon,
        "epsilon2": plane2.epsilon,
        "gamma1": ratio(c66 - c55, 2 * c55),
        "gamma2": ratio(c66 - c44, 2 * c44),
        "delta1": plane1.delta,
        "delta2": plane2.delta,
        "delta3": plane3.delta,
        "E1": ratio(determinant, s11),
        "E2": ratio(determinant, s22),
        "E3": ratio(determinant, s33),
        "nu12": ratio(-s12, s11),
        "nu13": ratio(-s13, s11),
        "nu21": ratio(-s12, s22),
        "nu23": ratio(-s23, s22),
        "nu31": ratio(-s13, s33),
        "nu32": ratio(-s23, s33),
        "impedance_p": root(density * c33),
        "compressibility": ratio(s11 + s22 + s33 + 2 * (s12 + s13 + s23), determinant),
    }
