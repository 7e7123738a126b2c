#include "devices/dasd/image/image_header.h"

#include "devices/dasd/image/track_image.h"

namespace vse::devices {
namespace {

constexpr std::size_t signature_bytes = 8;
constexpr std::size_t track_image_bytes_max = 65'536;

struct Signature {
  std::string_view text;
  ImageFormat format;
};
constexpr std::array signatures{
    Signature{"CKD_P370", ImageFormat::ckd},
    Signature{"CKD_P064", ImageFormat::ckd},
    Signature{"CKD_C370", ImageFormat::cckd},
    Signature{"CKD_C064", ImageFormat::cckd64},
    // Shadow files.
    Signature{"CKD_S370", ImageFormat::cckd},
    Signature{"CKD_S064", ImageFormat::cckd64},
};

Result<std::string> signature_of(File& file) {
  if (TRY(file.size()) < signature_bytes) return std::string();
  return std::string(chars_of(TRY(file.view(0, signature_bytes))));
}

Error unknown_signature(const std::string& name, std::string_view signature) {
  if (signature.starts_with("FBA_")) {
    return fail(Fault::unsupported, "{} is an FBA disk; only CKD disks are supported", name);
  }
  return fail(Fault::damaged,
              "{} is not a disk image: there is no CKD or CCKD signature at offset 0", name);
}

}  // namespace

Error cut_short_image(const std::string& name, std::uint64_t size_bytes) {
  return fail(Fault::damaged,
              "{} is damaged: it ends at offset {}, which is not where its last track ends. "
              "It is not written to; what it holds can be read if it is used read-only",
              name, size_bytes);
}

Result<bool> has_disk_signature(File& file) {
  const std::string signature = TRY(signature_of(file));
  return signature.starts_with("CKD_") || signature.starts_with("FBA_");
}

Result<bool> has_shadow_signature(File& file) {
  return TRY(signature_of(file)).starts_with("CKD_S");
}

ImageHeader ImageHeader::standard(ImageFormat format, const channel::DiskType& type) {
  return {format, &type, standard_track_bytes(type)};
}

Result<ImageHeader> ImageHeader::read(File& file) {
  const std::string signature = TRY(signature_of(file));
  const auto* known = std::ranges::find(signatures, signature, &Signature::text);
  if (known == signatures.end()) return unknown_signature(file.name(), signature);
  const Bytes raw = TRY(file.view(0, bytes));
  ImageHeader header{.format = known->format,
                     .track_bytes = load_le(raw, 12, 4),
                     .file_number = raw[17],
                     .last_cylinder = narrow<std::uint32_t>(load_le(raw, 18, 2))};
  for (const channel::DiskType& type : channel::disk_types()) {
    if ((type.number & 0xFF) == raw[16]) header.type = &type;
  }
  if (header.type == nullptr) {
    return fail(Fault::unsupported,
                "{} is of a disk type that is not supported (code {:02X} at offset 16)",
                file.name(), raw[16]);
  }
  if (load_le(raw, 8, 4) != header.type->heads) {
    return fail(Fault::damaged, "{} is damaged at offset 8: a {} has {} heads, not {}", file.name(),
                header.type->name, header.type->heads, load_le(raw, 8, 4));
  }
  if (header.track_bytes < standard_track_bytes(*header.type) ||
      header.track_bytes > track_image_bytes_max) {
    return fail(Fault::damaged, "{} is damaged at offset 12: a {} has no tracks of {} bytes",
                file.name(), header.type->name, header.track_bytes);
  }
  return header;
}

std::array<std::uint8_t, ImageHeader::bytes> ImageHeader::encode() const {
  std::array<std::uint8_t, bytes> raw{};
  copy_bytes(bytes_of(std::ranges::find(signatures, format, &Signature::format)->text), raw);
  store_le(raw, 8, 4, type->heads);
  store_le(raw, 12, 4, track_bytes);
  raw[16] = static_cast<std::uint8_t>(type->number);
  raw[17] = narrow<std::uint8_t>(file_number);
  store_le(raw, 18, 2, last_cylinder);
  return raw;
}

}  // namespace vse::devices
