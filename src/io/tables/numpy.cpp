// NumPy's .npy files: a header that is a Python dictionary, then the raw values.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <bit>
#include <charconv>
#include <cmath>

#include "core/size_limits.hpp"
#include "io/tables/table.hpp"
#include "io/text/text.hpp"
#include "tools/util.hpp"

namespace copic {
namespace {

std::uint64_t unsigned_value(std::string_view bytes, bool big_endian) {
  std::uint64_t bits = 0;
  for (std::size_t k = 0; k < bytes.size(); ++k)
    bits = bits << 8 | static_cast<unsigned char>(bytes[big_endian ? k : bytes.size() - 1 - k]);
  return bits;
}

double half_value(std::uint64_t bits) {
  const int exponent = static_cast<int>(bits >> 10 & 31);
  const auto fraction = static_cast<double>(bits & 1023);
  const double size = exponent == 31
                          ? (fraction == 0 ? infinity : std::nan(""))
                          : std::ldexp(exponent > 0 ? 1024 + fraction : fraction, std::max(exponent, 1) - 25);
  return bits >> 15 ? -size : size;
}

double decode_value(std::uint64_t bits, char kind, int size) {
  const int unused = 64 - 8 * size;
  if (kind == 'i') return static_cast<double>(static_cast<std::int64_t>(bits << unused) >> unused);
  if (kind != 'f') return static_cast<double>(bits);
  return size == 8   ? std::bit_cast<double>(bits)
         : size == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits))
                     : half_value(bits);
}

/// As scipy.sparse.save_npz writes it.
Table read_sparse_archive(const Source& source) {
  const auto array = [&](const std::string& name) {
    if (!source.arrays.contains(name)) source.fail(fmt::format("the sparse matrix lacks the array {}", name));
    return read_numpy_array({fmt::format("{}: {}", source.name, name), source.arrays.at(name)}).values;
  };
  const auto damaged = [&] { source.fail("the arrays of the sparse matrix do not fit together"); };
  const auto below = [&](double value, double end) {
    if (!(value >= 0 && value < end && value == std::floor(value))) damaged();
    return static_cast<int>(value);
  };
  std::string layout = source.arrays.at("format");
  std::erase(layout, '\0');
  if (!layout.ends_with("coo") && !layout.ends_with("csr") && !layout.ends_with("csc"))
    source.fail("the sparse matrix is not COO, CSR or CSC; save its .tocsr()");
  const std::vector<double> shape = array("shape");
  const std::vector<double> values = array("data");
  if (shape.size() != 2 || std::ranges::max(shape) >= max_elements) damaged();
  const bool is_listed = layout.ends_with("coo");
  std::vector<double> rows = is_listed ? array("row") : std::vector<double>();
  std::vector<double> columns = array(is_listed ? "col" : "indices");
  const std::vector<double> starts = is_listed ? std::vector<double>() : array("indptr");
  for (int line = 1; line < length(starts); ++line) {
    if (starts[line] < length(rows)) damaged();
    rows.resize(below(starts[line], length(values) + 1), line - 1);
  }
  if (layout.ends_with("csc")) std::swap(rows, columns);
  if (rows.size() != values.size() || columns.size() != values.size()) damaged();
  Sparse cells;
  for (int k = 0; k < length(values); ++k)
    cells.entries.push_back({below(rows[k], shape[0]), below(columns[k], shape[1]), values[k]});
  return {below(shape[0], max_elements), below(shape[1], max_elements), std::move(cells)};
}

}  // namespace

void refuse_several_arrays(const Source& source) {
  std::vector<std::string> names;
  for (const auto& array : source.arrays) names.push_back(in_quotes(array.first));
  source.fail(
      fmt::format("holds the arrays {}; give --sheet with the name of the one to read", fmt::join(names, ", ")));
}

Array read_numpy_array(const Source& source) {
  if (!source.arrays.empty()) refuse_several_arrays(source);
  const std::string_view bytes = source.text;
  if (bytes.size() < 12) source.fail("the NumPy header is cut short");
  const std::size_t start = bytes[6] == 1 ? 10 : 12;
  const std::string_view header = bytes.substr(start, unsigned_value(bytes.substr(8, start - 8), false));
  const auto field = [&](std::string_view key) {
    const std::size_t colon = header.find(':', header.find(key));
    if (colon == std::string_view::npos) source.fail(fmt::format("the NumPy header has no {}", key));
    return trim(header.substr(colon + 1));
  };
  const std::string_view type = field("descr").substr(0, 5);
  const char kind = type.size() == 5 && type[0] == type[4] ? type[2] : '?';
  const int size = kind == '?' ? 0 : type[3] - '0';
  const bool known = (size == 1 || size == 2 || size == 4 || size == 8) &&
                     (kind == 'i' || kind == 'u' || kind == 'b' || (kind == 'f' && size > 1));
  if (!known) source.fail("the array's dtype is not a boolean, integer or float of up to 8 bytes");

  std::vector<std::int64_t> shape;
  const std::string_view listed = field("shape").substr(0, field("shape").find(')'));
  for (const char* at = listed.data(); at < listed.data() + listed.size(); ++at) {
    if (*at < '0' || *at > '9') continue;
    at = std::from_chars(at, listed.data() + listed.size(), shape.emplace_back(max_elements + 1)).ptr;
  }
  double count = 1;
  for (const std::int64_t extent : shape) {
    if (extent > max_elements) source.fail(fmt::format("a dimension is above the limit of {}", max_elements));
    count *= static_cast<double>(extent);
  }
  const std::string_view data = bytes.substr(start + header.size());
  if (static_cast<double>(data.size()) != count * size)
    source.fail(
        fmt::format("a {} array needs {} bytes, but there are {}", fmt::join(shape, "×"), count * size, data.size()));
  Array array{{shape.begin(), shape.end()}, std::vector<double>(data.size() / size)};
  const bool by_columns = field("fortran_order").starts_with('T');
  std::vector<std::int64_t> index(shape.size());
  for (std::int64_t next = 0; next < std::ssize(array.values); ++next) {
    std::int64_t place = by_columns ? 0 : next;
    for (int axis = length(shape) - 1; by_columns && axis >= 0; --axis) place = place * shape[axis] + index[axis];
    const double value = array.values[next] =
        decode_value(unsigned_value(data.substr(place * size, size), type[1] == '>'), kind, size);
    if (std::isnan(value) && !source.allows_missing)
      source.fail(fmt::format("the entry [{}] is NaN, a missing value", fmt::join(index, ", ")));
    if (kind != 'f' && std::abs(value) >= 0x1p53)
      source.fail(fmt::format("the entry [{}] is an integer too large to keep exactly", fmt::join(index, ", ")));
    for (int axis = length(shape) - 1; axis >= 0 && ++index[axis] == shape[axis]; --axis) index[axis] = 0;
  }
  return array;
}

Table read_numpy(const Source& source) {
  if (source.arrays.contains("format")) return read_sparse_archive(source);
  auto [shape, values] = read_numpy_array(source);
  if (shape.size() != 2) source.fail(fmt::format("the array has {} dimensions, but a matrix has 2", shape.size()));
  return table_of(Matrix::from_values(shape[0], shape[1], std::move(values)));
}

}  // namespace copic
