#pragma once

#include "access/labels/label_information.h"

namespace vse::access {

// Nothing if the filename has no label, or a TLBL.
inline std::optional<DiskLabel> find_disk_label(const LabelSource& labels,
                                                std::string_view filename) {
  std::optional<Label> label = labels.find(filename);
  if (!label || !std::holds_alternative<DiskLabel>(*label)) return std::nullopt;
  return std::get<DiskLabel>(*std::move(label));
}

}  // namespace vse::access
