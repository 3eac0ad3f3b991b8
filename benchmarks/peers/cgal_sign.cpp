// Reads one expression, and prints its sign by CORE::Expr (or "error") and the seconds taken.
// With an argument n, it prints the least of n timings.
#include <CGAL/CORE_Expr.h>

#include <chrono>
#include <iostream>
#include <stdexcept>
#include <string>

using CORE::BigInt;
using CORE::Expr;

struct Parser {
  const char* at;

  bool take(const char* token) {
    const size_t size = strlen(token);
    if (strncmp(at, token, size)) return false;
    at += size;
    return true;
  }
  Expr sum() {
    Expr x = product();
    while (true) {
      if (take("+")) x += product();
      else if (take("-")) x -= product();
      else return x;
    }
  }
  Expr product() {
    Expr x = unary();
    while (true) {
      if (take("*")) x *= unary();
      else if (take("/")) x /= nonzero(unary());
      else return x;
    }
  }
  Expr unary() {
    if (take("-")) return -unary();
    if (take("+")) return unary();
    Expr base = atom();
    if (!take("**")) return base;
    char* end;
    const long n = strtol(at, &end, 10);
    if (end == at) abort();  // exponents are plain integers
    at = end;
    return n < 0 ? 1 / CORE::pow(nonzero(base), -n) : CORE::pow(base, n);
  }
  Expr atom() {
    if (take("sqrt")) {
      Expr x = atom();
      if (x.sign() < 0) throw std::domain_error("negative root");
      return sqrt(x);
    }
    if (take("(")) {
      Expr x = sum();
      take(")");
      return x;
    }
    std::string digits, scale = "1";
    while (isdigit(*at)) digits += *at++;
    if (take("."))
      for (; isdigit(*at); scale += '0') digits += *at++;
    Expr whole(BigInt(digits.c_str(), 10));
    return scale == "1" ? whole : whole / Expr(BigInt(scale.c_str(), 10));
  }
  static Expr nonzero(const Expr& x) {
    if (x.sign() == 0) throw std::domain_error("division by zero");
    return x;
  }
};

int main(int argc, char** argv) {
  std::string text, answer;
  std::getline(std::cin, text);
  double least = 1e9;
  for (int n = argc > 1 ? atoi(argv[1]) : 1; n > 0; n--) {
    const auto start = std::chrono::steady_clock::now();
    try {
      answer = std::to_string(Parser{text.c_str()}.sum().sign());
    } catch (const std::domain_error&) {
      answer = "error";
    }
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    least = std::min(least, taken.count());
  }
  std::cout << answer << " " << least << "\n";
}
