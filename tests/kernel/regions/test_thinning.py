"""An offset leaves out curves that are too near throughout, but not those whose ends alone are."""

from kernel import Arc, Point, Region, Segment


def test_an_arc_that_bulges_clear_of_a_wall_is_kept():
    # The arc about the post ends 0.78 from the wall, and (0.6, 0.8) is 1.06 from it.
    grown = Region.union([Point(0, 0), Segment((-9, "8.9"), (9, "-9.1"))]).offset(1)
    assert ("0.6", "0.8") in grown.boundary()
    assert ("0.6", "0.81") not in grown


def test_a_segment_that_cuts_across_a_curved_wall_is_kept():
    # The segment's shifted edge is on x + y = 10, and ends under 1/2 from the arc.
    back = Point(1, 1) / Point(1, 1).norm()
    segment = Segment(Point("9.5", "0.5") - back, Point("0.5", "9.5") - back)
    grown = Region.union([Arc((10, 0), (0, 10), (0, 0), "ccw"), segment]).offset(1)
    assert (5, 5) in grown.boundary()
    assert ("5.1", "5.1") not in grown
