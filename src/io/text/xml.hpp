#pragma once

#include <algorithm>
#include <pugixml.hpp>
#include <string_view>

#include "io/text/source.hpp"

namespace copic {

/// Whatever its namespace.
inline bool is_named(pugi::xml_node node, std::string_view name) {
  const std::string_view full = node.name();
  return full.substr(full.find(':') + 1) == name;
}

inline pugi::xml_node child_named(pugi::xml_node node, std::string_view name) {
  return node.find_child([&](pugi::xml_node inner) { return is_named(inner, name); });
}

inline pugi::xml_node descendant(pugi::xml_node node, std::string_view name) {
  return node.find_node([&](pugi::xml_node inner) { return is_named(inner, name); });
}

/// The source's text from this offset on.
inline std::string_view place_at(const Source& source, std::ptrdiff_t offset) {
  return std::string_view(source.text)
      .substr(std::min<std::size_t>(std::max<std::ptrdiff_t>(offset, 0), source.text.size()));
}

inline void load_xml(const Source& source, pugi::xml_document& document) {
  // The source is UTF-8 by now, whatever its declaration says.
  const auto parsed =
      document.load_buffer(source.text.data(), source.text.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!parsed) source.fail_at(place_at(source, parsed.offset), std::string("malformed XML: ") + parsed.description());
}

}  // namespace copic
