#include "io/text/entities.hpp"

#include <charconv>
#include <cstdint>
#include <map>

#include "io/text/text.hpp"

namespace copic {
namespace {

/// From U+00A0 on.
constexpr std::string_view latin_1 =
    "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 sup3 "
    "acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc Atilde Auml "
    "Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc "
    "Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml "
    "aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc "
    "otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml ";

std::map<std::string_view, char32_t> named_entities() {
  std::map<std::string_view, char32_t> named{
      {"quot", 0x22},    {"amp", 0x26},     {"apos", 0x27},    {"lt", 0x3C},      {"gt", 0x3E},      {"OElig", 0x152},
      {"oelig", 0x153},  {"Scaron", 0x160}, {"scaron", 0x161}, {"Yuml", 0x178},   {"Zcaron", 0x17D}, {"zcaron", 0x17E},
      {"Ccaron", 0x10C}, {"ccaron", 0x10D}, {"Rcaron", 0x158}, {"rcaron", 0x159}, {"Ecaron", 0x11A}, {"ecaron", 0x11B},
      {"Ncaron", 0x147}, {"ncaron", 0x148}, {"Cacute", 0x106}, {"cacute", 0x107}, {"Nacute", 0x143}, {"nacute", 0x144},
      {"Sacute", 0x15A}, {"sacute", 0x15B}, {"Zacute", 0x179}, {"zacute", 0x17A}, {"Zdot", 0x17B},   {"zdot", 0x17C},
      {"Lstrok", 0x141}, {"lstrok", 0x142}, {"Aogon", 0x104},  {"aogon", 0x105},  {"Eogon", 0x118},  {"eogon", 0x119},
      {"Odblac", 0x150}, {"odblac", 0x151}, {"Udblac", 0x170}, {"udblac", 0x171}, {"Scedil", 0x15E}, {"scedil", 0x15F},
      {"Gbreve", 0x11E}, {"gbreve", 0x11F}, {"Idot", 0x130},   {"imath", 0x131},  {"Abreve", 0x102}, {"abreve", 0x103},
      {"Tcedil", 0x162}, {"tcedil", 0x163}, {"Uring", 0x16E},  {"uring", 0x16F},  {"Dstrok", 0x110}, {"dstrok", 0x111},
      {"ndash", 0x2013}, {"mdash", 0x2014}, {"lsquo", 0x2018}, {"rsquo", 0x2019}, {"ldquo", 0x201C}, {"rdquo", 0x201D},
      {"euro", 0x20AC}};
  char32_t code = 0xA0;
  for (const std::string_view name : split_words(latin_1)) named[name] = code++;
  return named;
}

}  // namespace

std::string without_entities(std::string_view text) {
  static const auto named = named_entities();
  std::string decoded;
  for (std::string_view rest = text; !rest.empty(); rest.remove_prefix(1)) {
    const std::size_t end = rest[0] == '&' ? rest.substr(0, 10).find(';') : std::string_view::npos;
    const std::string_view entity = end == std::string_view::npos ? "" : rest.substr(1, end - 1);
    std::uint32_t code = named.contains(entity) ? named.at(entity) : 0;
    const bool hexadecimal = entity.starts_with("#x") || entity.starts_with("#X");
    if (entity.starts_with('#'))
      std::from_chars(entity.data() + (hexadecimal ? 2 : 1), entity.data() + entity.size(), code,
                      hexadecimal ? 16 : 10);
    if (code == 0) {
      decoded += rest[0];
    } else {
      append_utf8(decoded, code);
      rest.remove_prefix(end);
    }
  }
  return decoded;
}

}  // namespace copic
