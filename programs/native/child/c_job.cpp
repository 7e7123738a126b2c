#include "programs/native/child/c_job.h"

#include <unistd.h>

#include <cstdio>
#include <ext/stdio_sync_filebuf.h>
#include <iostream>

#include "base/text.h"
#include "programs/native/interface/vse.h"

namespace vse::host {
namespace {

constexpr std::uint8_t ebcdic_space = 0x40;

ByteVector ebcdic_of(std::string_view text) {
  constexpr std::uint8_t question_mark = 0x6F;
  const std::vector<char32_t>& characters = start().characters;
  ByteVector ebcdic;
  while (!text.empty()) {
    const char32_t character = take_utf8(text).value_or('?');
    if (character < 0x100 && characters[start().to_ebcdic[character]] == character) {
      ebcdic.push_back(start().to_ebcdic[character]);
      continue;
    }
    const auto found = std::ranges::find(characters, character);
    ebcdic.push_back(found == characters.end()
                         ? question_mark
                         : static_cast<std::uint8_t>(found - characters.begin()));
  }
  return ebcdic;
}

std::string text_of(Bytes ebcdic) {
  while (!ebcdic.empty() && ebcdic.back() == ebcdic_space) ebcdic = ebcdic.first(ebcdic.size() - 1);
  std::string text;
  for (const std::uint8_t byte : ebcdic) append_utf8(text, start().characters[byte]);
  return text;
}

std::string& unfinished_line = *new std::string;

void print_unfinished_line() { post(Op::print, ebcdic_of(std::exchange(unfinished_line, {}))); }

ssize_t print_text(void* /*cookie*/, const char* text, std::size_t length) {
  constexpr std::size_t line_bytes_max = 64 << 10;
  for (const char character : std::string_view(text, length)) {
    if (character != '\n') unfinished_line += character;
    if (character == '\n' || unfinished_line.size() == line_bytes_max) print_unfinished_line();
  }
  return static_cast<ssize_t>(length);
}

// One card at a time, because job control shares the reader.
ssize_t read_text(void* /*cookie*/, char* into, std::size_t room) {
  static std::string rest;
  if (rest.empty()) {
    const Bytes card = call(Op::read_card);
    if (!card.empty()) rest = text_of(card) + '\n';
  }
  const std::size_t length = rest.copy(into, room);
  rest.erase(0, length);
  return static_cast<ssize_t>(length);
}

}  // namespace

void redirect_standard_streams() {
  stdin = fopencookie(nullptr, "r", {.read = read_text});
  stdout = stderr = fopencookie(nullptr, "w", {.write = print_text});
  setvbuf(stdout, nullptr, _IONBF, 0);
  using Stream = __gnu_cxx::stdio_sync_filebuf<char>;
  std::cin.rdbuf(new Stream(stdin));
  auto* output = new Stream(stdout);
  for (std::ostream* stream : {&std::cout, &std::cerr, &std::clog}) stream->rdbuf(output);
}

void run_c_program(const Entry& entry) {
  std::string name = start().phase;
  std::string parm = vse_parm();
  std::array<char*, 3> arguments{name.data(), parm.empty() ? nullptr : parm.data(), nullptr};
  using Main = int (*)(int, char**, char**);
  std::exit(reinterpret_cast<Main>(entry.address)(parm.empty() ? 1 : 2, arguments.data(), environ));
}

void finish_standard_streams() {
  std::fflush(stdout);
  if (!unfinished_line.empty()) print_unfinished_line();
}

std::string& last_error() {
  static std::string& text = *new std::string;
  return text;
}

void check_structure(const char* name, std::size_t size, std::size_t known) {
  if (size != known) abend(std::string("its ") + name + " is from a later version of vse.h");
}

extern "C" {

unsigned vse_interface_version() { return VSE_INTERFACE_VERSION; }

const char* vse_parm() {
  static const std::string parm = text_of(start().parm);
  return parm.c_str();
}

unsigned vse_upsi() { return start().upsi; }

void vse_tell(const char* message) { call(Op::tell, ebcdic_of(message)); }

const char* vse_ask(const char* question) {
  static std::string reply;
  reply = text_of(call(Op::ask, ebcdic_of(question)));
  return reply.c_str();
}

void vse_abend(const char* why) {
  finish_standard_streams();
  abend(text_or_empty(why));
}

const char* vse_error() { return last_error().c_str(); }

void vse_to_ebcdic(const char* text, void* field, size_t length) {
  ByteVector ebcdic = ebcdic_of(text);
  ebcdic.resize(length, ebcdic_space);
  copy_bytes(ebcdic, {static_cast<std::uint8_t*>(field), length});
}

const char* vse_from_ebcdic(const void* field, size_t length) {
  static std::string text;
  text = text_of({static_cast<const std::uint8_t*>(field), length});
  return text.c_str();
}

}  // extern "C"
}  // namespace vse::host
