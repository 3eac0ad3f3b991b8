"""Drawings of the editor Ipe, in its XML format.

`page` finds the objects on each layer, `paths` gives their exact shapes, `walls` makes those a
workspace, and `reader` adds the robots. `writer` goes the other way. `exact` is what the two agree
on, so that a scene reads back as it was.
"""
