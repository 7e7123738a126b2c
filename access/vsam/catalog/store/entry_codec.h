#pragma once

#include "access/vsam/catalog/store/entries.h"

namespace vse::vsam {

// Raised when an older release could misread, or would drop, what a newer one stores.
constexpr std::uint32_t catalog_format_version = 1;

// An entry as catalogs and backups store it: checksum (8), kind, fields. Numbers are base-128
// varints; text, lists and structures start with their length. New fields go at the end of their
// structure, and take their defaults where an older record lacks them.
ByteVector encode_entry(const Entry& entry);
// Nothing if the bytes are damaged, or describe something that cannot exist.
std::optional<Entry> decode_entry(Bytes bytes);

}  // namespace vse::vsam
