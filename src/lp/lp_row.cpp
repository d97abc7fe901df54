#include "lp/lp_row.hpp"

#include <cmath>

namespace copic {

bool LpRow::is_small_and_whole() const {
  constexpr double largest = 0x1p24;
  const auto fits = [](double number) { return std::abs(number) <= largest && number == static_cast<int>(number); };
  return !has_table && (lower == -infinity || fits(lower)) && (upper == infinity || fits(upper)) &&
         std::ranges::all_of(terms, fits, &Term::weight);
}

void merge_terms(std::vector<Term>& terms) {
  std::ranges::sort(terms, {}, &Term::element);
  std::size_t count = 0;
  for (const Term term : terms) {
    if (count > 0 && terms[count - 1].element == term.element) {
      terms[count - 1].weight += term.weight;
    } else {
      terms[count++] = term;
    }
  }
  terms.resize(count);
  std::erase_if(terms, [](Term term) { return term.weight == 0; });
}

}  // namespace copic
