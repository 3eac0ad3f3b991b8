// Reads rows of six doubles (three points) and runs one exact predicate on each.
// Writes a sign byte for each row, and the seconds taken to standard error.
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>

#include <chrono>
#include <cstdio>
#include <string>
#include <vector>

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;

int main(int, char** argv) {
  const std::string test = argv[1];
  const double square = atof(argv[2]) * atof(argv[2]);
  std::vector<Kernel::Point_2> p;
  for (double xy[2]; fread(xy, sizeof xy, 1, stdin);) p.emplace_back(xy[0], xy[1]);
  std::vector<signed char> signs(p.size() / 3);
  const auto each = [&](auto sign) {
    for (size_t k = 0; k < signs.size(); k++) signs[k] = sign(p[3 * k], p[3 * k + 1], p[3 * k + 2]);
  };
  const auto start = std::chrono::steady_clock::now();
  if (test == "orientation")
    each([](auto& a, auto& b, auto& c) { return CGAL::orientation(a, b, c); });
  else if (test == "point")
    each([&](auto& a, auto& b, auto&) { return CGAL::compare_squared_distance(a, b, square); });
  else
    each([&](auto& a, auto& b, auto& c) {
      return Kernel().compare_squared_distance_2_object()(a, Kernel::Segment_2(b, c), square);
    });
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  fwrite(signs.data(), 1, signs.size(), stdout);
  fprintf(stderr, "%g\n", taken.count());
}
