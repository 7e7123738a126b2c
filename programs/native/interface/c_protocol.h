#pragma once

#include "programs/native/interface/protocol.h"

// The requests behind vse.h. Its constants are passed unchanged.
namespace vse::native {

struct CFileOpening {
  std::string filename;
  std::string unit;
  std::string password;
  std::uint32_t use = 0;
  std::uint32_t form = 0;
  std::uint32_t record_bytes = 0;
  std::uint32_t block_bytes = 0;
  std::uint32_t strings = 0;
  std::uint64_t options = 0;

  auto fields() {
    return std::tie(filename, unit, password, use, form, record_bytes, block_bytes, strings,
                    options);
  }
};

struct COpened {
  std::uint32_t handle = 0;  // zero if it failed
  std::uint32_t code = 0;
  std::uint32_t key_offset = 0;
  std::uint32_t key_bytes = 0;
  std::uint32_t record_bytes = 0;
  std::string message;

  auto fields() { return std::tie(handle, code, key_offset, key_bytes, record_bytes, message); }
};

// Starts the requests of a sequential file. A GET's answer is one byte and then the record, or
// nothing at the end of the file.
struct CFileRequest {
  std::uint32_t handle;
  std::uint32_t track;
};

struct CTrack {
  std::uint32_t track_count;
  std::uint32_t cchh;
};

// The key follows, and then a PUT's record.
struct CRplRequest {
  std::uint64_t number;
  std::uint32_t acb;
  std::uint32_t rpl;
  std::uint32_t request;
  std::uint32_t options;
  std::uint32_t key_bytes;
  std::uint32_t area_bytes;
};

// The record follows, or the failure's message.
struct CRplAnswer {
  std::uint64_t number;
  std::uint32_t rpl;
  std::uint32_t feedback;
  std::uint32_t record_bytes;
};

// Storage holds format-0 CCWs and then their data.
constexpr std::uint32_t excp_storage_address = 0x1000;

struct CExcp {
  std::string unit;
  std::uint32_t file = 0;
  std::uint16_t bits = 0;
  ByteVector storage;
  std::uint32_t last_ccw = 0;
  std::uint16_t residual = 0;
  std::uint8_t unit_status = 0;
  std::uint8_t channel_status = 0;
  ByteVector sense;

  auto fields() {
    return std::tie(unit, file, bits, storage, last_ccw, residual, unit_status, channel_status,
                    sense);
  }
};

}  // namespace vse::native
