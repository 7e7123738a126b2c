#include "base/text.h"
#include "daemon/cli/images/image_commands.h"
#include "daemon/cli/images/image_files.h"
#include "daemon/cli/images/json_programs.h"
#include "devices/dasd/dasd.h"
#include "devices/dasd/image/image_header.h"
#include "devices/dasd/image/volume.h"
#include "devices/tape/tape_drive.h"

namespace vse::daemon {
namespace {

// 16 MB of data in hexadecimal, and room for the CCWs around it.
constexpr std::size_t program_line_bytes_max = 64 << 20;
constexpr std::uint64_t default_commands_max = 10'000'000;

class ProgramRunner final : private channel::Tracer {
 public:
  ProgramRunner(Invocation& invocation, std::shared_ptr<channel::Device> device)
      : invocation_(invocation), subchannel_(channel::Cuu{0x120}, std::move(device)) {}

  Result<> run_input() {
    commands_max_ = invocation_.number("max-commands");
    std::string line;
    for (;;) {
      const std::string piece = TRY(invocation_.terminal.read());
      if (piece.empty()) return run_line(line);
      const std::vector<std::string_view> parts = split(piece, '\n');
      for (std::size_t index = 0; index < parts.size(); ++index) {
        if (index > 0) TRY(run_line(std::exchange(line, {})));
        line += parts[index];
      }
      if (line.size() > program_line_bytes_max) {
        return fail(Fault::bad_request, "line {} is longer than 64 MB", line_number_ + 1);
      }
    }
  }

 private:
  void trace(std::string_view lines) override { invocation_.terminal.note(lines); }

  Result<> run_line(std::string_view line) {
    constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
    if (++line_number_ == 1 && line.starts_with(byte_order_mark)) {
      line.remove_prefix(byte_order_mark.size());
    }
    if (line.find_first_not_of(" \t\r") == std::string_view::npos) return {};
    channel::Tracer* tracer = invocation_.has("trace") ? this : nullptr;
    const auto result = run_json_program(subchannel_, line, tracer, commands_max_);
    if (!result) {
      return fail(Fault::bad_request, "line {}: {}", line_number_, result.error().detail);
    }
    if (const auto& cause = result->host_error) {
      invocation_.terminal.note(
          fmt::format("line {}: {}\n", line_number_, printable(cause->detail)));
    }
    return invocation_.terminal.print(result->line + '\n');
  }

  Invocation& invocation_;
  channel::Subchannel subchannel_;
  std::uint64_t commands_max_ = 0;
  std::size_t line_number_ = 0;
};

Result<> run_on_disk(Invocation& invocation, const std::string& path) {
  using devices::VolumeMode;
  const auto store = TRY(devices::open_volume(
      host_files(), path,
      invocation.has("read-only") ? VolumeMode::read_only : VolumeMode::update));
  auto ran = ProgramRunner(invocation, std::make_shared<devices::Dasd>(store)).run_input();
  TRY(store->sync());
  return ran;
}

Result<> run_on_tape(Invocation& invocation, const std::string& path) {
  using devices::TapeMode;
  const auto drive = std::make_shared<devices::TapeDrive>();
  drive->stack(TRY(devices::Reel::open(
      host_files(), path, invocation.has("read-only") ? TapeMode::read : TapeMode::write)));
  auto ran = ProgramRunner(invocation, drive).run_input();
  TRY(drive->unload());
  return ran;
}

Result<ExitStatus> run_excp(Invocation& invocation) {
  const std::string& path = invocation.operands[0];
  std::optional<Descriptor> system;
  if (!invocation.has("read-only")) system = TRY(lock_enclosing_system(path));
  const bool is_new_tape = !host_files().exists(path) && names_writable_tape(path);
  bool is_disk = false;
  if (!is_new_tape) {
    const auto file = TRY(host_files().open(path, OpenMode::read));
    is_disk = TRY(devices::has_disk_signature(*file));
  }
  TRY(is_disk ? run_on_disk(invocation, path) : run_on_tape(invocation, path));
  return ExitStatus::good;
}

}  // namespace

std::vector<Command> excp_commands() {
  return {
      {"excp",
       "IMAGE",
       "Run channel programs on a disk or tape image.\n"
       "Each line of standard input is a program in JSON, and each line of output its result.",
       {{"read-only", "", "let no program change the image"},
        {"trace", "", "show each program, decoded, on standard error"},
        number_option("max-commands", "N", "halt a program after so many",
                      {.otherwise = default_commands_max})},
       {R"(echo '{"name":"who","ccws":[{"op":"E4","flags":"20","count":12}]}' | vse excp v.ckd)",
        "vse excp new.aws < programs.jsonl > results.jsonl"},
       run_excp}};
}

}  // namespace vse::daemon
