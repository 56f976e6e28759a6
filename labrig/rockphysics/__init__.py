"""From velocities to rock properties, one module to a topic.

The functions take SI floats or numbers of the `uncertainties` package, whose errors they carry
through. Outside its range a relation gives a `validity.RangeWarning`; for what no rock can be it
raises `validity.ImpossibleError`.
"""
