// Items and places are matched by their names wherever both sides have any, and otherwise by position.
#pragma once

#include <span>

#include "copic/io.hpp"
#include "io/text/records.hpp"

namespace copic {

/// The number of each given name among the wanted ones. Throws InputError, naming one, unless they are the same names.
std::vector<int> places_in(const std::vector<std::string>& given, int given_count,
                           const std::vector<std::string>& wanted, int wanted_count, std::string_view what,
                           std::string_view noun);

/// Puts the columns of a square table in the order of its rows, and returns its names.
std::vector<std::string> square_up(Table& table, std::string_view what);

/// By name; or without names, by number from 0.
std::optional<int> number_of(const std::vector<std::string>& names, int count, std::string_view name);

/// The place of each item, from lines "item,place". Under the headings item and place, more columns may follow.
std::vector<int> read_places(const Source& source, std::span<const Record> records, const Assignment& shape,
                             bool may_share);

}  // namespace copic
