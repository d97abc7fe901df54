// A step as a line of fields parted by tabs. Checkpoints hold such lines, so their order stays.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>

#include "io/results/step_log.hpp"
#include "io/text/text.hpp"

namespace copic {
namespace {

std::string as_field(std::string_view text) {
  std::string field;
  for (const char c : text) {
    if (c == '\t' || c == '\n' || c == '\\') field += '\\';
    field += c == '\t' ? 't' : c == '\n' ? 'n' : c;
  }
  return field;
}

std::string as_field(std::optional<double> number) { return number ? fmt::format("{}", *number) : ""; }

class FieldReader {
 public:
  explicit FieldReader(std::string_view line) : rest_(line) {}
  bool is_done() const { return is_sound_ && rest_.empty(); }

  std::string text() {
    const std::string_view field = next();
    if (field.find('\\') == std::string_view::npos) return std::string(field);
    std::string text;
    for (std::size_t at = 0; at < field.size(); ++at) {
      const bool is_escape = field[at] == '\\' && at + 1 < field.size();
      const char c = field[is_escape ? ++at : at];
      text += is_escape && c == 't' ? '\t' : is_escape && c == 'n' ? '\n' : c;
    }
    return text;
  }
  std::optional<double> number() {
    const std::string_view field = next();
    const auto value = field.empty() ? std::nullopt : parse_number(field);
    is_sound_ = is_sound_ && (value || field.empty());
    return value;
  }
  std::int64_t whole(std::int64_t most = INT64_MAX) { return whole_in(next(), most); }
  Member elements() {
    Member member;
    for (std::string_view field = next(); !field.empty();) {
      const std::string_view word = field.substr(0, field.find(' '));
      member.push_back(static_cast<int>(whole_in(word, INT32_MAX)));
      field.remove_prefix(std::min(field.size(), word.size() + 1));
    }
    return member;
  }

 private:
  std::string_view next() {
    const std::size_t end = rest_.find('\t');
    is_sound_ = is_sound_ && end != std::string_view::npos;
    const std::string_view field = rest_.substr(0, end);
    rest_.remove_prefix(std::min(rest_.size(), field.size() + 1));
    return field;
  }
  std::int64_t whole_in(std::string_view word, std::int64_t most) {
    std::int64_t value = -1;
    const char* end = word.data() + word.size();
    is_sound_ = is_sound_ && std::from_chars(word.data(), end, value).ptr == end && value >= 0 && value <= most;
    return is_sound_ ? value : 0;
  }

  std::string_view rest_;
  bool is_sound_ = true;
};

}  // namespace

std::string step_line(std::size_t number, const Step& step) {
  const Result& result = step.result;
  return fmt::format("{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\t", number,
                     static_cast<int>(result.status), result.stopped_by ? static_cast<int>(*result.stopped_by) + 1 : 0,
                     as_field(result.objective), as_field(result.bound), as_field(result.tolerance), result.seconds,
                     result.work, as_field(result.method), as_field(result.reason), fmt::join(result.x, " "),
                     fmt::join(result.y, " "), as_field(step.why), as_field(step.nearest));
}

std::optional<std::pair<std::size_t, Step>> parse_step_line(std::string_view line) {
  FieldReader fields(line);
  const std::size_t number = fields.whole();
  Step step;
  Result& result = step.result;
  result.status = static_cast<Status>(fields.whole(static_cast<int>(Status::unknown)));
  if (const auto limit = fields.whole(static_cast<int>(Limit::interrupt) + 1))
    result.stopped_by = static_cast<Limit>(limit - 1);
  result.objective = fields.number();
  result.bound = fields.number();
  result.gap = relative_gap(result.objective, result.bound);
  result.tolerance = fields.number();
  result.seconds = fields.number().value_or(0);
  result.work = fields.whole();
  result.method = fields.text();
  result.reason = fields.text();
  result.x = fields.elements();
  result.y = fields.elements();
  step.why = fields.text();
  step.nearest = fields.text();
  if (!fields.is_done()) return std::nullopt;
  return std::pair(number, std::move(step));
}

}  // namespace copic
