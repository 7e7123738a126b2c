#include "channel/dasd/geometry.h"

#include <array>

#include "base/bytes.h"
#include "base/text.h"

namespace vse::channel {
namespace {

// A 3390 stores a field in 34-byte cells, with 6 check bytes for each 232 bytes or part thereof.
constexpr std::uint32_t field_cost_3390(std::uint32_t gap, std::uint32_t bytes) {
  const std::uint32_t checked = bytes + 6;
  return narrow<std::uint32_t>(round_up(gap + checked + 6 * divide_up(checked, 232), 34));
}
std::uint32_t cost_3390(std::uint32_t key, std::uint32_t data) {
  return field_cost_3390(646, data) + (key > 0 ? field_cost_3390(306, key) : 0);
}

template <std::uint32_t DataGap, std::uint32_t KeyGap, std::uint32_t Cell>
std::uint32_t cost_in_cells(std::uint32_t key, std::uint32_t data) {
  return narrow<std::uint32_t>(round_up(DataGap + data, Cell) +
                               (key > 0 ? round_up(KeyGap + key, Cell) : 0));
}
constexpr auto cost_3380 = cost_in_cells<492, 236, 32>;
constexpr auto cost_3375 = cost_in_cells<384, 160, 32>;
constexpr auto cost_3350 = cost_in_cells<185, 82, 1>;
constexpr auto cost_3340 = cost_in_cells<167, 75, 1>;
constexpr auto cost_3330 = cost_in_cells<135, 56, 1>;
constexpr auto last_cost_2314 = cost_in_cells<0, 45, 1>;

// A 2314's gaps grow with the record, to allow for drives that turn at different speeds.
std::uint32_t cost_2314(std::uint32_t key, std::uint32_t data) {
  return (key > 0 ? 146 : 101) + (key + data) * 2137 / 2048;
}

constexpr std::array type_table{
    DiskType{"3390", 0x3390, 15, 56'664, 58'786, cost_3390, true, cost_3390, 224, 57'326},
    DiskType{"3380", 0x3380, 15, 47'476, 47'968, cost_3380, true, cost_3380, 222, 47'988},
    DiskType{"3375", 0x3375, 12, 35'616, 36'000, cost_3375, false, cost_3375, 196, 36'000},
    DiskType{"3350", 0x3350, 30, 19'069, 19'254, cost_3350, false, cost_3350, 128, 19'254},
    DiskType{"3340", 0x3340, 12, 8'368, 8'535, cost_3340, false, cost_3340, 64, 8'535},
    DiskType{"3330", 0x3330, 19, 13'030, 13'165, cost_3330, false, cost_3330, 128, 13'165},
    DiskType{"2314", 0x2314, 20, 7'294, 7'294, cost_2314, false, last_cost_2314, 0, 7'294},
};

// Each type's models are in rising order of size.
constexpr std::array model_table{
    DiskModel{"3390-1", 0x3390, 1'113, 0x02, 0x26, 1},
    DiskModel{"3390-2", 0x3390, 2'226, 0x06, 0x27, 1},
    DiskModel{"3390-3", 0x3390, 3'339, 0x0A, 0x24, 1},
    DiskModel{"3390-9", 0x3390, 10'017, 0x0C, 0x32, 3},
    DiskModel{"3390-27", 0x3390, 32'760, 0x0C, 0x32, 3},
    DiskModel{"3390-54", 0x3390, 65'520, 0x0C, 0x32, 3},
    DiskModel{"3380-1", 0x3380, 885, 0x02, 0x0E, 1},
    DiskModel{"3380-E", 0x3380, 1'770, 0x0A, 0x0E, 2},
    DiskModel{"3380-K", 0x3380, 2'655, 0x1E, 0x0E, 3},
    DiskModel{"3375-1", 0x3375, 959, 0x02, 0x0E, 3},
    DiskModel{"3350-1", 0x3350, 555, 0x00, 0x00, 5},
    DiskModel{"3340-35", 0x3340, 348, 0x01, 0x00, 1},
    DiskModel{"3340-70", 0x3340, 696, 0x02, 0x00, 2},
    DiskModel{"3330-1", 0x3330, 404, 0x01, 0x00, 7},
    DiskModel{"3330-11", 0x3330, 808, 0x11, 0x00, 7},
    DiskModel{"2314-1", 0x2314, 200, 0x00, 0x00, 3},
};

std::string_view type_part(std::string_view model) { return model.substr(0, model.find('-')); }

}  // namespace

std::span<const DiskType> disk_types() { return type_table; }

const DiskType* find_disk_type(std::string_view name) {
  const auto* found = std::ranges::find(type_table, name, &DiskType::name);
  return found == type_table.end() ? nullptr : found;
}

std::span<const DiskModel> disk_models() { return model_table; }

const DiskModel& model_of(const DiskGeometry& geometry) {
  std::size_t chosen = 0;
  for (std::size_t row = 0; row < model_table.size(); ++row) {
    if (model_table[row].type_number != geometry.type->number) continue;
    chosen = row;
    if (geometry.cylinders <= model_table[row].cylinders) break;
  }
  return model_table[chosen];
}

std::uint32_t primary_tracks(const DiskGeometry& geometry) {
  for (const DiskModel& model : model_table) {
    if (model.type_number == geometry.type->number && geometry.cylinders > model.cylinders &&
        geometry.cylinders <= model.cylinders + model.alternate_cylinders) {
      return model.cylinders * geometry.type->heads;
    }
  }
  return geometry.tracks();
}

std::string model_name(const DiskGeometry& geometry) {
  const DiskModel& model = model_of(geometry);
  return std::string(model.cylinders == geometry.cylinders ? model.name : geometry.type->name);
}

Result<DiskGeometry> find_geometry(std::string_view model, std::optional<std::uint64_t> cylinders) {
  if (cylinders && (*cylinders == 0 || *cylinders > cylinders_max)) {
    return fail(Fault::bad_request, "a volume has 1 to {} cylinders, not {}", cylinders_max,
                *cylinders);
  }
  const std::string wanted = upper(model);
  std::string known;
  for (const DiskModel& row : model_table) {
    if (row.name == wanted || type_part(row.name) == wanted) {
      return DiskGeometry{find_disk_type(type_part(row.name)),
                          narrow<std::uint32_t>(cylinders.value_or(row.cylinders))};
    }
    known += fmt::format("{}{}", known.empty() ? "" : ", ", row.name);
  }
  return fail(Fault::bad_request, "there is no disk model '{}'; the models are {}",
              printable(model), known);
}

}  // namespace vse::channel
