#include "algebra/exact_rank.hpp"

#include <gmpxx.h>

#include <cmath>
#include <map>
#include <memory>

#include "tools/prime_field.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

/// Every double is an integer times a power of two.
PrimeField::Value residue(const PrimeField& field, double value) {
  if (std::abs(value) < 0x1p62 && value == std::floor(value)) return field.from(static_cast<std::int64_t>(value));
  int exponent = 0;
  auto result = field.from(static_cast<std::int64_t>(std::ldexp(std::frexp(value, &exponent), 53)));
  exponent -= 53;
  auto factor = exponent < 0 ? field.half() : 2;
  for (int power = std::abs(exponent); power > 0; power /= 2, factor = field.multiply(factor, factor)) {
    if (power % 2 == 1) result = field.multiply(result, factor);
  }
  return result;
}

/// Rows keep only the stretch between their first and last entries, so a band stays a band.
std::optional<std::vector<int>> eliminate(const RowSource& source, const PrimeField& field, double last_step,
                                          double& largest, Meter& meter) {
  std::map<int, std::vector<PrimeField::Value>> leads;  // By their first column, where they are 1.
  std::vector<int> independent;
  std::vector<double> stretch;
  std::vector<PrimeField::Value> row;
  for (int i = 0; i < source.rows && length(independent) < source.columns; ++i) {
    const int start = source.fetch(i, stretch);
    meter.tick(10 * length(stretch) + 50);
    row.clear();
    for (const double value : stretch) {
      row.push_back(residue(field, value));
      largest = std::max(largest, std::abs(value));
    }
    for (int at = 0; at < length(row); ++at) {
      if (static_cast<double>(meter.steps()) > last_step) return std::nullopt;
      if (row[at] == 0) continue;
      const auto [lead, fresh] = leads.try_emplace(start + at);
      if (fresh) {
        while (row.back() == 0) row.pop_back();
        const auto scale = field.inverse(row[at]);
        meter.tick(20 * (length(row) - at) + 500);
        for (int j = at; j < length(row); ++j) lead->second.push_back(field.multiply(row[j], scale));
        independent.push_back(i);
        break;
      }
      const auto& other = lead->second;
      const auto factor = row[at];
      meter.tick(3 * length(other) + 30);
      row.resize(std::max(row.size(), at + other.size()));
      for (int j = 0; j < length(other); ++j)
        row[at + j] = field.subtract(row[at + j], field.multiply(factor, other[j]));
    }
  }
  return independent;
}

}  // namespace

RowSource RowSource::of(Matrix matrix) {
  const auto owned = std::make_shared<const Matrix>(std::move(matrix));
  return {owned->rows(), owned->columns(), [owned](int i, std::vector<double>& stretch) {
            stretch.assign(owned->row(i).begin(), owned->row(i).end());
            return 0;
          }};
}

std::optional<std::vector<int>> independent_rows(const RowSource& source, double most_steps, Meter& meter) {
  const auto start = static_cast<double>(meter.steps());
  std::vector<int> best;
  double largest = 1;
  mpz_class prime = static_cast<unsigned long>(PrimeField::mersenne);
  for (int primes = 1;; ++primes, mpz_nextprime(prime.get_mpz_t(), prime.get_mpz_t())) {
    auto rows =
        eliminate(source, PrimeField(prime.get_ui()), primes == 1 ? start + most_steps : infinity, largest, meter);
    if (!rows) return std::nullopt;
    if (rows->size() > best.size()) best = std::move(*rows);
    const double size = length(best) + 1;
    const bool certain =
        size > std::min(source.rows, source.columns) || 60.9 * primes > size * std::log2(largest * std::sqrt(size));
    if (certain || (primes >= 2 && static_cast<double>(meter.steps()) - start > 1e9)) return best;
  }
}

}  // namespace copic
