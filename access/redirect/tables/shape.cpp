#include "access/redirect/tables/shape.h"

#include <algorithm>

#include "base/former_code_pages.h"
#include "base/text.h"

namespace vse::redirect {

// Either table of code page 285 reads the other's text.
Shape Shape::of(const vsam::Cluster& cluster, unsigned code_page) {
  const bool is_fixed = cluster.average_record_bytes == cluster.record_bytes_max;
  return {cluster.organisation, cluster.key_bytes, cluster.key_offset,
          is_fixed ? cluster.record_bytes_max : 0, code_page == former_285 ? 285 : code_page};
}

std::string Shape::text() const {
  return fmt::format("{} KEYS({} {}) {} CODEPAGE({}{})", to_string(organisation), key_bytes,
                     key_offset,
                     fixed_bytes != 0 ? fmt::format("FIXED({})", fixed_bytes) : "VARIABLE",
                     code_page == 278 ? "IBM-" : "", code_page == former_278 ? 278 : code_page);
}

// It takes the numbers in their order, and then looks for the shape that is written so.
std::optional<Shape> Shape::parse(const std::string& text) {
  std::string digits = text;
  std::ranges::replace_if(
      digits, [](char character) { return character < '0' || character > '9'; }, ' ');
  std::vector<std::uint32_t> numbers;
  for (const std::string_view word : split(digits, ' ')) {
    if (const auto number = parse_number(word))
      numbers.push_back(static_cast<std::uint32_t>(*number));
  }
  if (numbers.size() < 3) return std::nullopt;
  Shape shape{{},
              numbers[0],
              numbers[1],
              numbers.size() > 3 ? numbers[2] : 0,
              text.ends_with("(278)") ? former_278 : numbers.back()};
  using enum vsam::Organisation;
  for (const vsam::Organisation organisation : {ksds, esds, rrds, vrds}) {
    shape.organisation = organisation;
    if (shape.text() == text) return shape;
  }
  return std::nullopt;
}

bool Shape::has_other_278(unsigned other_page) const {
  return code_page != other_page && as_first_released(code_page) == former_278 &&
         as_first_released(other_page) == former_278;
}

bool Shape::has_same_keys(const Shape& other) const {
  return organisation == other.organisation && key_bytes == other.key_bytes &&
         key_offset == other.key_offset;
}

}  // namespace vse::redirect
