#pragma once

#include <optional>
#include <string>
#include <tuple>
#include <utility>

#include "base/bytes.h"

// Serialises structures compactly. Schema::fields(structure) returns a std::tie of the members in
// their stored order. Members added at the end keep their defaults when older bytes are read.
namespace vse {

template <class T>
concept StoredNumber = std::is_integral_v<T> || std::is_enum_v<T>;
template <class T, class Schema>
concept StoredStructure = requires(T value) {
  Schema::fields(value);
};

template <class Schema>
class FieldWriter {
 public:
  template <StoredNumber T>
  void put(T value) {
    put_number(static_cast<std::uint64_t>(value));
  }
  void put(const std::string& text) { put_bytes(bytes_of(text)); }
  void put(const ByteVector& more) { put_bytes(more); }
  template <class T>
  void put(const std::vector<T>& list) {
    put_number(list.size());
    for (const T& item : list) put(item);
  }
  template <class T>
  void put(const std::optional<T>& value) {
    put_number(value ? 1 : 0);
    if (value) put(*value);
  }
  template <StoredStructure<Schema> T>
  void put(const T& value) {
    FieldWriter inner;
    std::apply([&](const auto&... field) { (inner.put(field), ...); },
               Schema::fields(const_cast<T&>(value)));
    put_bytes(inner.bytes);
  }

  ByteVector bytes;

 private:
  [[gnu::noinline]] void put_number(std::uint64_t number) {
    for (; number >= 0x80; number >>= 7) bytes.push_back(static_cast<std::uint8_t>(number | 0x80));
    bytes.push_back(static_cast<std::uint8_t>(number));
  }
  [[gnu::noinline]] void put_bytes(Bytes more) {
    put_number(more.size());
    append(bytes, more);
  }
};

template <class Schema>
class FieldReader {
 public:
  // Clears `sound` if the bytes are damaged.
  FieldReader(Bytes bytes, bool& sound, unsigned depth = 0)
      : rest_(bytes), sound_(sound), depth_(depth) {
    sound_ &= depth <= depth_max;
  }

  template <StoredNumber T>
  void get(T& value) {
    value = static_cast<T>(get_number());
  }
  void get(std::string& text) { text = chars_of(get_bytes()); }
  void get(ByteVector& bytes) { bytes = to_vector(get_bytes()); }
  template <class T>
  void get(std::vector<T>& list) {
    for (std::uint64_t count = get_number(); count > 0 && sound_; --count) get(list.emplace_back());
  }
  template <class T>
  void get(std::optional<T>& value) {
    if (get_number() != 0) get(value.emplace());
  }
  template <StoredStructure<Schema> T>
  void get(T& value) {
    FieldReader inner(get_bytes(), sound_, depth_ + 1);
    std::apply([&](auto&... field) { ((inner.rest_.empty() ? void() : inner.get(field)), ...); },
               Schema::fields(value));
  }

  [[gnu::noinline]] std::uint64_t get_number() {
    std::uint64_t number = 0;
    for (unsigned shift = 0; shift < 64 && !rest_.empty(); shift += 7) {
      const std::uint8_t byte = std::exchange(rest_, rest_.subspan(1)).front();
      number |= std::uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) return number;
    }
    sound_ = false;
    return 0;
  }

 private:
  [[gnu::noinline]] Bytes get_bytes() {
    const std::uint64_t length = get_number();
    sound_ &= length <= rest_.size();
    return sound_ ? std::exchange(rest_, rest_.subspan(length)).first(length) : Bytes{};
  }

  static constexpr unsigned depth_max = 100;

  Bytes rest_;
  bool& sound_;
  unsigned depth_;
};

}  // namespace vse
