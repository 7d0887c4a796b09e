"""The compiled motion kernel. Inside it speeds are in m/s; `physics.motion` is its Python face.

A run is a row of pieces, each a stretch of smooth motion under one law of force. `forward` lays
them at full effort. At each lower limit `slowing` integrates backwards until it meets them, and
splices its curve in. `tally` then adds up time, work and fuel.
"""
