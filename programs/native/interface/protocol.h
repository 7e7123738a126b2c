#pragma once

#include <array>
#include <atomic>

#include "base/field_codec.h"

// The messages between a program's process and its partition. Both come from one build, so this is
// not a stored format. The partition must validate everything that it reads here.
namespace vse::native {

struct OwnFields {
  template <class T>
  static auto fields(T& value) -> decltype(value.fields()) {
    return value.fields();
  }
};

template <class T>
ByteVector encoded(const T& value) {
  FieldWriter<OwnFields> writer;
  writer.put(value);
  return std::move(writer.bytes);
}

template <class T>
std::optional<T> decoded(Bytes bytes) {
  bool sound = true;
  std::optional<T> value(std::in_place);
  FieldReader<OwnFields>(bytes, sound).get(*value);
  return sound ? value : std::nullopt;
}

// For requests that are sent for every record, and so are copied as raw memory.
template <class T>
Bytes raw_bytes(const T& value) {
  return {reinterpret_cast<const std::uint8_t*>(&value), sizeof value};
}

// Removes a T from the front of `bytes`. Missing bytes are taken as zeros.
template <class T>
T take_raw(Bytes& bytes) {
  T value{};
  if (bytes.size() < sizeof value) return value;
  std::memcpy(&value, bytes.data(), sizeof value);
  bytes = bytes.subspan(sizeof value);
  return value;
}

// The process's file descriptors, after the standard three.
constexpr int shared_area_descriptor = 3;
constexpr int wakeup_descriptor = 4;  // a byte wakes the other side
constexpr int module_descriptor = 5;  // receives the descriptors of module images

// Text is always EBCDIC.
enum class Op : std::uint16_t {
  catch_up,
  start,  // gives Start
  load,   // a phase's name; gives LoadedModules, empty if there is no such phase
  image,  // a module's number; gives a descriptor
  now,    // gives microseconds
  print,
  punch,
  tell,
  ask,
  read_card,  // gives nothing at the end
  end,        // the return code

  cobol_open,  // see cobol_protocol.h
  cobol_request,
  cobol_sort_codings,
  cobol_sort,
  cobol_unhandled,

  c_open,  // see c_protocol.h
  c_get,
  c_put,
  c_close,
  c_locate,
  c_open_acb,
  c_close_acb,
  c_request,
  c_excp,
};

// Starts each request, on an 8-byte boundary.
struct Frame {
  Op op;
  std::uint16_t awaits_answer;
  std::uint32_t length;
};

constexpr std::size_t message_bytes_max = 2 << 20;
constexpr std::size_t cache_line_bytes = 64;

// The program adds requests one after another, and starts again at the front after each answer.
// The partition carries them out in order, even if the program has died meanwhile.
struct SharedArea {
  alignas(cache_line_bytes) std::atomic<std::uint64_t> posted_bytes;  // the total since the start
  // The partition polls this, which seldom changes. Polling `posted_bytes` would slow every
  // request.
  alignas(cache_line_bytes) std::atomic<std::uint64_t> announced_bytes;
  alignas(cache_line_bytes) std::atomic<std::uint32_t> partition_sleeps;
  std::atomic<std::uint32_t> program_sleeps;
  // The abend message: why the program gave up, or where it was when it crashed.
  std::array<char, 2000> abend_message;
  alignas(cache_line_bytes) std::atomic<std::uint32_t> answers;
  std::uint32_t answer_length;
  std::array<std::uint8_t, message_bytes_max> answer;
  alignas(cache_line_bytes) std::array<std::uint8_t, 2 * message_bytes_max + 64> requests;
};

// Spins before sleeping. That helps only while the other process is running on a core, so after
// repeated misses it spins only now and then.
class Spinner {
 public:
  template <class Ready>
  bool spin(const Ready& ready) {
    constexpr unsigned turns = 4000, misses_max = 3, probe_interval = 128;
    if (ready()) return true;
    if (misses_ >= misses_max && ++skipped_ % probe_interval != 0) return false;
    for (unsigned turn = 0; turn < turns; ++turn) {
#if defined(__x86_64__)
      __builtin_ia32_pause();
#elif defined(__aarch64__)
      __asm__ volatile("isb");
#endif
      if (!ready()) continue;
      misses_ = 0;
      return true;
    }
    misses_ = std::min(misses_ + 1, misses_max);
    return false;
  }

 private:
  unsigned misses_ = 0;
  unsigned skipped_ = 0;
};

// The numbers are stored.
enum class Language : std::uint8_t { c = 0, cobol = 1 };

struct LoadedModule {
  std::uint32_t number = 0;
  Language language = Language::c;
  std::vector<std::string> entries;

  auto fields() { return std::tie(number, language, entries); }
};

struct LoadedModules {
  std::vector<LoadedModule> modules;
  std::string entry;

  auto fields() { return std::tie(modules, entry); }
};

struct Start {
  std::string phase;
  ByteVector parm;
  std::uint8_t upsi = 0;
  std::vector<char32_t> characters;  // of each EBCDIC byte
  ByteVector to_ebcdic;              // of each byte in a COBOL program
  LoadedModules loaded;

  auto fields() { return std::tie(phase, parm, upsi, characters, to_ebcdic, loaded); }
};

}  // namespace vse::native
