// Reads polygons with holes, and finds where a disk's centre may be, by CGAL's exact offsets.
// The argument is the radius, as a fraction. The input is the number of polygons, then for each the
// number of its rings, the outer one first, and for each ring its size and its whole coordinates.
// Prints the area, the number of parts, and the processor's seconds for the construction alone.
#define NDEBUG  // CGAL would otherwise spend time on checking itself.
#include <CGAL/Arr_conic_traits_2.h>
#include <CGAL/CORE_algebraic_number_traits.h>
#include <CGAL/Cartesian.h>
#include <CGAL/General_polygon_set_2.h>
#include <CGAL/offset_polygon_2.h>

#include <cmath>
#include <cstdio>
#include <ctime>
#include <iostream>
#include <vector>

using Numbers = CGAL::CORE_algebraic_number_traits;
using Rational = Numbers::Rational;
using Kernel = CGAL::Cartesian<Rational>;
using Conics = CGAL::Arr_conic_traits_2<Kernel, CGAL::Cartesian<Numbers::Algebraic>, Numbers>;
using Traits = CGAL::Gps_traits_2<Conics>;
using Ring = CGAL::Polygon_2<Kernel>;
using Outline = Traits::Polygon_2;
using Part = Traits::Polygon_with_holes_2;

long next() {
  long number;
  if (!(std::cin >> number)) abort();
  return number;
}

Ring read_ring() {
  Ring ring;
  for (long size = next(); size > 0; size--) {
    const long x = next(), y = next();
    ring.push_back({Rational(x), Rational(y)});
  }
  if (ring.is_clockwise_oriented()) ring.reverse_orientation();
  return ring;
}

// What an outline adds to the area, whichever way round it runs. The sign is -1 for a hole.
// Every arc has the robot's radius, and bulges into the free space.
double area_of(const Outline& outline, int sign, double radius) {
  using CGAL::to_double;
  double chords = 0, bulges = 0;
  for (auto curve = outline.curves_begin(); curve != outline.curves_end(); ++curve) {
    const double ax = to_double(curve->source().x()), ay = to_double(curve->source().y());
    const double bx = to_double(curve->target().x()), by = to_double(curve->target().y());
    chords += (ax * by - ay * bx) / 2;
    if (curve->orientation() == CGAL::COLLINEAR) continue;
    const double angle = 2 * asin(std::min(1.0, hypot(bx - ax, by - ay) / (2 * radius)));
    bulges += radius * radius * (angle - sin(angle)) / 2;
  }
  return sign * fabs(chords) - bulges;
}

int main(int, char** argv) {
  const Rational radius(argv[1]);
  std::vector<std::vector<Ring>> polygons(next());
  for (auto& rings : polygons)
    for (long count = next(); count > 0; count--) rings.push_back(read_ring());

  const Conics conics;
  const auto start = std::clock();
  std::vector<Part> parts;
  for (const auto& rings : polygons) {
    std::vector<Outline> inset;
    CGAL::inset_polygon_2(rings[0], radius, conics, std::back_inserter(inset));
    std::vector<Part> grown;
    for (size_t k = 1; k < rings.size(); k++)
      grown.push_back(CGAL::offset_polygon_2(rings[k], radius, conics));
    CGAL::General_polygon_set_2<Traits> free, blocked;
    free.join(inset.begin(), inset.end());
    blocked.join(grown.begin(), grown.end());
    free.difference(blocked);
    free.polygons_with_holes(std::back_inserter(parts));
  }
  const double seconds = double(std::clock() - start) / CLOCKS_PER_SEC;

  double area = 0;
  for (const Part& part : parts) {
    area += area_of(part.outer_boundary(), 1, CGAL::to_double(radius));
    for (auto hole = part.holes_begin(); hole != part.holes_end(); ++hole)
      area += area_of(*hole, -1, CGAL::to_double(radius));
  }
  printf("%.17g %zu %g\n", area, parts.size(), seconds);
}
