// Tabu search by flips of one free side, with the other re-optimised at each move (Glover, Ye, Punnen and
// Kochenberger). It serves instances where most pairs are forbidden or very dear, such as bicliques: there a single
// flip is hardly ever possible unless the other side gives way at once.
#include <utility>

#include "kernels/kernels.hpp"
#include "search/search.hpp"
#include "tools/random.hpp"

namespace copic {
namespace {

/// Q by rows, padded, with a penalty for each forbidden pair that outweighs all that its column could gain.
struct ResponseTable {
  ResponseTable(Instance given, Meter& meter)
      : view(std::move(given)),
        width(kernels::padded<double>(view.y().size())),
        rows(std::size_t{1} * view.x().size() * width),
        sums(view.x().size()) {
    const double penalty = 1 - view.q_mass().lowest * view.x().size() + mass_of(view.y().cost).largest();
    for (int i = 0; i < view.x().size(); ++i) {
      meter.tick(3 * width);
      const std::span row(&rows[std::size_t{1} * i * width], view.y().size());
      view.q().copy_row(i, row);
      for (double& value : row) sums[i] += value = std::min(value, penalty);
    }
  }

  Instance view;
  int width;
  std::vector<double> rows;
  std::vector<double> sums;
};

class FlipResponses final : public Walker {
 public:
  FlipResponses(std::shared_ptr<const std::array<ResponseTable, 2>> tables, Random& random, Meter& meter)
      : tables_(std::move(tables)), random_(random), meter_(meter) {}

  /// A walk flips the side that had fewer elements in the best solution, or now and then the other.
  void begin(const Member& x, double effort, bool bred) override {
    if (best_value_ < record_) {
      record_ = best_value_;
      lean_side_ = best_.x.size() <= best_.y.size() ? 0 : 1;
    }
    // A random half of the elements would leave the other side nothing.
    Member start = x;
    random_.shuffle(start);
    if (!bred && !start.empty()) start = {start.front()};
    load(0, start);
    if (lean_side_ != (random_.below(4) == 0 ? 1 : 0))
      load(1, bred ? response() : Member{random_.below(table().view.y().size())});
    best_value_ = infinity;
    now_ = improved_at_ = 0;
    patience_ = static_cast<int>(10 * effort);
  }

  bool advance() override {
    const Part& side = table().view.x();
    meter_.tick(std::int64_t{side.size()} * table().width / 4);
    price_flips();
    int chosen = -1;
    for (int e = 0; e < side.size(); ++e) {
      if ((free_from_[e] <= now_ || values_[e] < best_value_) && (chosen < 0 || values_[e] < values_[chosen]))
        chosen = e;
    }
    ++now_;
    if (chosen < 0) return false;
    flip(chosen);
    free_from_[chosen] = now_ + random_.between(1, chosen_[chosen] ? 3 : 10);
    if (values_[chosen] < best_value_ - 1e-9 * std::abs(values_[chosen])) {
      best_value_ = values_[chosen];
      best_ = side_ == 0 ? Solution{support(chosen_), response()} : Solution{response(), support(chosen_)};
      improved_at_ = now_;
    }
    return now_ - improved_at_ < patience_;
  }

  Solution best() const override { return best_; }

 private:
  const ResponseTable& table() const { return (*tables_)[side_]; }

  void load(int side, const Member& member) {
    side_ = side;
    const Instance& view = table().view;
    field_ = view.y().cost;
    field_.resize(table().width);
    chosen_.assign(view.x().size(), 0);
    free_from_.assign(view.x().size(), 0);
    paid_ = view.offset();
    for (const int e : member) flip(e);
  }
  void flip(int e) {
    meter_.tick(table().width);
    const double sign = (chosen_[e] ^= 1) ? 1 : -1;
    paid_ += sign * table().view.x().cost[e];
    for (int j = 0; j < table().width; ++j) field_[j] += sign * table().rows[std::size_t{1} * e * table().width + j];
  }
  Member response() const {
    Member member = indices(table().view.y().size());
    std::erase_if(member, [&](int j) { return field_[j] >= 0; });
    return member;
  }

  /// Taking a row away uses min(0, v − row) = min(0, row − v) + v − row.
  void price_flips() {
    negated_ = field_;
    double total = 0;
    for (double& value : negated_) total += std::exchange(value, -value);
    const kernels::Reduction how{.lanes = table().width};
    values_.resize(chosen_.size());
    for (int e = 0; e < length(chosen_); ++e) {
      const double cost = table().view.x().cost[e];
      values_[e] = chosen_[e] ? paid_ - cost + total - table().sums[e] : paid_ + cost;
      kernels_.reduce(how, (chosen_[e] ? negated_ : field_).data(), table().rows.data(), &e, 1, 0, infinity,
                      &values_[e]);
    }
  }

  std::shared_ptr<const std::array<ResponseTable, 2>> tables_;
  const kernels::RowKernels<double> kernels_ = kernels::row_kernels<double>();
  Random& random_;
  Meter& meter_;
  int side_ = 0;
  int lean_side_ = 0;
  double record_ = infinity;
  std::vector<char> chosen_;
  std::vector<int> free_from_;
  std::vector<double> field_;
  std::vector<double> negated_;
  std::vector<double> values_;
  double paid_ = 0;
  Solution best_;
  int now_ = 0;
  int improved_at_ = 0;
  int patience_ = 0;
};

/// From a sample of the entries, so that a few huge ones do not count for all.
bool is_mostly_barred(const Instance& instance) {
  constexpr double dearness = 30;
  constexpr int sample_size = 1000;
  constexpr int ignored = 20;
  const Mass& q = instance.q_mass();
  if (q.forbids) return true;
  if (q.negative == 0 || q.positive <= dearness * q.negative) return false;
  Random random(1);
  std::vector<double> sample(sample_size);
  for (double& value : sample) {
    const int row = random.below(instance.x().size());
    value = instance.q().at(row, random.below(instance.y().size()));
  }
  std::sort(sample.begin(), sample.end());
  const Mass usual = mass_of(Costs(sample).first(sample_size - ignored));
  return usual.positive >= dearness / 2 * usual.negative;
}

}  // namespace

WalkerFactory flip_responses(const Instance& instance, Meter& meter) {
  constexpr double largest_table = 1e7;
  const double cells = 1.0 * instance.x().size() * instance.y().size();
  const auto is_plain = [](const Part& side) { return side.is_free() && !side.has_fixings(); };
  if (instance.tied() || !is_plain(instance.x()) || !is_plain(instance.y()) || cells == 0 || cells > largest_table ||
      !is_mostly_barred(instance))
    return {};
  auto tables = std::make_shared<const std::array<ResponseTable, 2>>(
      std::array{ResponseTable(instance, meter), ResponseTable(instance.swapped(), meter)});
  return [tables](Random& random, Meter& own) { return std::make_unique<FlipResponses>(tables, random, own); };
}

}  // namespace copic
