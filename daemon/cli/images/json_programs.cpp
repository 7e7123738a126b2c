#include "daemon/cli/images/json_programs.h"

#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>

#include "base/text.h"

namespace vse::daemon {
namespace {

namespace json = boost::json;

constexpr channel::Address first_json_ccw = 0x1000;
constexpr std::size_t json_storage_bytes_max = 16 << 20;

struct LaidOutProgram {
  ByteVector core;
  struct Area {
    std::size_t address;
    std::size_t count;
  };
  std::vector<std::optional<Area>> read_areas;
};

Result<ByteVector> hex_field(const json::object& ccw, std::string_view key) {
  const json::value* field = ccw.if_contains(key);
  if (field == nullptr) return ByteVector();
  auto bytes = field->is_string() ? from_hex(field->get_string()) : std::nullopt;
  if (bytes) return *std::move(bytes);
  return fail(Fault::bad_request, "\"{}\" must be a string of hexadecimal digit pairs", key);
}

Result<std::size_t> number_field(const json::object& ccw, std::string_view key,
                                 std::size_t highest) {
  const json::value* field = ccw.if_contains(key);
  if (field != nullptr && field->is_int64() && field->get_int64() >= 0 &&
      static_cast<std::size_t>(field->get_int64()) <= highest) {
    return static_cast<std::size_t>(field->get_int64());
  }
  return fail(Fault::bad_request, "\"{}\" must be a number from 0 to {}", key, highest);
}

Result<channel::Ccw> command_and_flags(const json::object& fields) {
  for (const auto& field : fields) {
    const std::string_view key = field.key();
    if (key != "op" && key != "flags" && key != "data" && key != "count" && key != "to") {
      return fail(Fault::bad_request, "\"{}\" is none of op, flags, data, count and to", key);
    }
  }
  const ByteVector command = TRY(hex_field(fields, "op"));
  const ByteVector flags = TRY(hex_field(fields, "flags"));
  if (command.size() != 1 || flags.size() > 1) {
    return Error{Fault::bad_request, R"("op" and "flags" are one byte each, such as "07")"};
  }
  return channel::Ccw{command[0], flags.empty() ? std::uint8_t{0} : flags[0]};
}

Result<> add_json_ccw(LaidOutProgram& program, const json::value& described, std::size_t ccws) {
  if (!described.is_object()) return Error{Fault::bad_request, "it must be an object"};
  const json::object& fields = described.get_object();
  channel::Ccw ccw = TRY(command_and_flags(fields));
  const std::size_t at = first_json_ccw + program.read_areas.size() * channel::ccw_bytes;
  auto& read_area = program.read_areas.emplace_back();
  if (ccw.is_tic()) {
    const std::size_t target = TRY(number_field(fields, "to", ccws - 1));
    ccw.address = narrow<channel::Address>(first_json_ccw + target * channel::ccw_bytes);
  } else {
    const ByteVector data = TRY(hex_field(fields, "data"));
    const std::size_t count = fields.contains("count")
                                  ? TRY(number_field(fields, "count", channel::ccw_count_max))
                                  : data.size();
    const std::size_t address = program.core.size();
    if (count > channel::ccw_count_max || address + count > json_storage_bytes_max) {
      return Error{Fault::bad_request, "a CCW moves at most 65535 bytes, and a program 16 MB"};
    }
    append(program.core, data);
    program.core.resize(address + round_up(std::max(count, data.size()), channel::ccw_bytes));
    if (data.empty()) read_area = {address, count};
    ccw.count = narrow<std::uint16_t>(count);
    ccw.address = narrow<channel::Address>(ccw.reads_backward() ? address + count - 1 : address);
  }
  ccw.encode(Buffer(program.core).subspan(at), channel::CcwFormat::format0);
  return {};
}

// A CCW of zeros follows the last, so that chaining past the end is a program check.
Result<LaidOutProgram> lay_out(const json::array& ccws) {
  LaidOutProgram program{ByteVector(first_json_ccw + (ccws.size() + 1) * channel::ccw_bytes)};
  for (std::size_t index = 0; index < ccws.size(); ++index) {
    if (const auto added = add_json_ccw(program, ccws[index], ccws.size()); !added) {
      return fail(Fault::bad_request, "CCW {}: {}", index, added.error().detail);
    }
  }
  return program;
}

json::object describe_ending(const json::value& name, const LaidOutProgram& program,
                             const channel::Completion& completion) {
  const channel::Csw& csw = completion.csw;
  json::object result{
      {"name", name},
      {"ccw", (std::int64_t{csw.next_ccw} - first_json_ccw) / std::int64_t{channel::ccw_bytes} - 1},
      {"unit", to_hex({&csw.unit, 1})},
      {"channel", to_hex({&csw.channel, 1})},
      {"residual", csw.residual}};
  if (csw.unit_check()) result["sense"] = to_hex(completion.sense);
  if (completion.halted) result["halted"] = true;
  json::array& data = result["data"].emplace_array();
  for (const auto& area : program.read_areas) {
    json::value& buffer = data.emplace_back(nullptr);
    if (area) buffer = to_hex(Bytes(program.core).subspan(area->address, area->count));
  }
  return result;
}

}  // namespace

Result<JsonResult> run_json_program(channel::Subchannel& subchannel, std::string_view line,
                                    channel::Tracer* tracer, std::uint64_t commands_max) {
  json::error_code error;
  json::value described = json::parse(line, error);
  if (error) return fail(Fault::bad_request, "it is not JSON ({})", error.message());
  const json::value* ccws =
      described.is_object() ? described.get_object().if_contains("ccws") : nullptr;
  if (ccws == nullptr || !ccws->is_array() || ccws->get_array().empty()) {
    return Error{Fault::bad_request, R"(a program is {"name": ..., "ccws": [CCW, ...]})"};
  }
  LaidOutProgram program = TRY(lay_out(ccws->get_array()));
  channel::Storage storage;
  storage.map(0, program.core);
  const channel::Completion completion = subchannel.run({.storage = storage,
                                                         .first_ccw = first_json_ccw,
                                                         .tracer = tracer,
                                                         .commands_max = commands_max});
  return JsonResult{
      json::serialize(describe_ending(described.get_object()["name"], program, completion)),
      completion.host_error};
}

}  // namespace vse::daemon
