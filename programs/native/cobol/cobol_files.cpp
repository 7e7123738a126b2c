#include "programs/native/cobol/cobol_files.h"

#include "access/record_map/map_store.h"
#include "access/vsam/open/acb.h"
#include "base/text.h"
#include "jcl/cards/operands.h"
#include "jcl/messages/messages.h"

namespace vse::cobol {
namespace {

constexpr std::size_t read_ahead_bytes = 128 << 10;

struct StatusText {
  std::string_view status;
  std::string_view text;
};
constexpr std::array status_texts{
    StatusText{"10", "the end of the file"},
    StatusText{"21", "the key is out of sequence, or was changed"},
    StatusText{"22", "a record has that key already"},
    StatusText{"23", "no record has that key"},
    StatusText{"24", "the record lies outside the file's space"},
    StatusText{"30", "a permanent error"},
    StatusText{"34", "the file is full"},
    StatusText{"35", "the file is not there"},
    StatusText{"37", "the file cannot be opened in that mode"},
    StatusText{"38", "it was closed WITH LOCK"},
    StatusText{"39", "the file is not as the program describes it"},
    StatusText{"41", "it is open already"},
    StatusText{"42", "it is not open"},
    StatusText{"43", "no READ came just before"},
    StatusText{"44", "the record's length is not allowed"},
    StatusText{"46", "a READ after the end of the file, or after a READ or START that failed"},
    StatusText{"47", "it is not open INPUT or I-O"},
    StatusText{"48", "it is not open for writing"},
    StatusText{"49", "it is not open I-O"},
    StatusText{"91", "the password is wrong"},
    StatusText{"93", "the file or record is in use"},
};

// Job control has these open under their units.
constexpr std::array system_filenames{std::pair{"IJSYSIN", access::sysipt},
                                      std::pair{"IJSYSLS", access::syslst},
                                      std::pair{"IJSYSPH", access::syspch}};

std::optional<access::LogicalUnit> unit_of(const access::Task& task, const FileDescription& file) {
  const auto unit = access::LogicalUnit::parse(file.unit);
  if (unit && task.assignments.find(*unit).state != access::Assignment::State::unassigned)
    return unit;
  for (const auto& [filename, system_unit] : system_filenames) {
    if (file.filename == filename) return system_unit;
  }
  return unit;
}

void add_status(ByteVector& answer, const Outcome& outcome, std::size_t length = 0) {
  append(answer, native::raw_bytes(native::CobolAnswer{
                     static_cast<std::uint32_t>(length), outcome.number, outcome.credit,
                     outcome.vsam_feedback, outcome.status, outcome.is_end_of_page}));
}

}  // namespace

Result<> CobolFiles::add_module(const native::Module& module) {
  auto files =
      module.files.empty() ? FileDescriptions{} : native::decoded<FileDescriptions>(module.files);
  const auto has_no_layout = [](const FileDescription& file) { return file.layouts.empty(); };
  if (!files || std::ranges::any_of(*files, has_no_layout))
    return fail(Fault::damaged, "module {} is damaged; compile it again", printable(module.name()));
  modules_.push_back(std::move(*files));
  return {};
}

Result<const FileDescription*> CobolFiles::description_of(const CobolOpening& opening) const {
  if (opening.module >= modules_.size() || opening.file >= modules_[opening.module].size())
    return native::garbled_request();
  if (opening.longest > native::message_bytes_max / 2)
    return fail(Fault::unsupported, "a file's records may have 1 MB at most");
  return &modules_[opening.module][opening.file];
}

Result<std::optional<maps::RecordMap>> CobolFiles::map_of(const std::string& filename) {
  const auto label = step_.task.labels.find(filename);
  if (!label) return std::nullopt;
  maps::MappedFile file{std::visit([](const auto& kind) { return kind.file_id; }, *label)};
  if (file.file_id.empty()) file.file_id = filename;
  if (const auto cluster = vsam::FileName::from_label(step_.task, filename))
    file = {cluster->name, cluster->catalog};
  return maps::MapStore(step_.vsam, step_.task).find(file);
}

Result<RecordConverter::Map> CobolFiles::map_for(const FileDescription& description) {
  auto map = TRY(map_of(description.filename));
  const bool is_own = map.has_value();
  for (const std::string& partner : description.partners) {
    if (!map) map = TRY(map_of(partner));
  }
  if (!map) return RecordConverter::Map{};
  auto layout = TRY(maps::Layout::make(std::move(*map), step_.task.code_page));
  return RecordConverter::Map{std::move(layout), is_own};
}

access::Medium CobolFiles::medium_of(const FileDescription& description,
                                     const CobolOpening& opening,
                                     std::optional<access::LogicalUnit> unit) {
  using access::ClusterChoice;
  const bool is_sequential = opening.organisation == native::CobolOrganisation::sequential;
  const bool is_vsam = !is_sequential || description.is_esds;
  const auto medium = access::medium_of(
      {step_.task, step_.vsam},
      {.filename = description.filename,
       .unit = unit,
       .device = access::DeviceChoice::by_unit,
       .as_cluster = is_vsam ? ClusterChoice::always : ClusterChoice::if_defined});
  // If the catalog cannot be used, the OPEN of a SAM ESDS gives the message and the status.
  if (!medium) return access::Medium::sam_esds;
  // An indexed or relative file is a cluster, whatever device its unit is assigned to.
  return is_sequential || *medium == access::Medium::ignored ? *medium : access::Medium::cluster;
}

// A program that handles the status may say nothing useful of it, so the console gets the cause.
void CobolFiles::tell_cause(const FileDescription& description, const Outcome& outcome) {
  if (!outcome.succeeded() && !cause_.empty() && description.handles_errors)
    step_.task.console.tell(
        jcl::message(jcl::Message::file_status, description.name, outcome.status, cause_));
}

Result<> CobolFiles::open(const CobolOpening& opening, ByteVector& answer) {
  static const FileDescription print_lines{.layouts = {{}}};
  const FileDescription& description = *TRY(description_of(opening));
  TRY(files_.check_room());
  cause_.clear();
  const auto unit = unit_of(step_.task, description);
  const access::Medium medium = medium_of(description, opening, unit);
  const FileContext context{step_, description, opening, cause_};
  Opened opened =
      TRY(medium == access::Medium::ignored   ? Opened{{}, make_absent_file()}
          : medium == access::Medium::cluster ? open_cluster_file(context)
                                              : open_sequential_file(context, unit, medium));
  tell_cause(description, opened.outcome);
  if (opened.file) {
    RecordConverter converter =
        medium == access::Medium::printer
            ? RecordConverter(characters_, print_lines, {})
            : RecordConverter(characters_, description, TRY(map_for(description)));
    opened.outcome.number = files_.add(std::make_unique<File>(
        File{description, opening, std::move(converter), std::move(opened.file)}));
  }
  add_status(answer, opened.outcome);
  return {};
}

Result<> CobolFiles::tell_codings(const CobolOpening& file, ByteVector& answer) {
  const FileDescription& description = *TRY(description_of(file));
  answer = RecordConverter(characters_, description, {}).fixed_codings(0, 0, file.longest);
  return {};
}

Result<> CobolFiles::add_answer(File& file, Outcome outcome, ByteVector& answer) {
  const Bytes record = outcome.record;
  const std::size_t length = std::min<std::size_t>(record.size(), file.opening.longest);
  if (outcome.succeeded() && (record.size() < file.opening.shortest || record.size() > length) &&
      file.records->checks_lengths()) {
    outcome.status = 4;
  }
  // A record map may need all of the record to tell its type.
  if (scratch_.size() < record.size()) scratch_.resize(record.size());
  if (!record.empty())
    TRY(file.converter.to_program(record, Buffer(scratch_).first(record.size())));
  add_status(answer, outcome, length);
  append(answer, Bytes(scratch_).first(length));
  return {};
}

void CobolFiles::read_ahead(File& file, std::uint32_t count, ByteVector& answer) {
  for (; count > 0 && answer.size() < read_ahead_bytes; --count) {
    Result<Outcome> next = file.records->serve({.verb = Verb::read_next}, {});
    if (next && next->succeeded()) {
      const auto added = add_answer(file, *next, answer);
      if (added) continue;
      next = added.error();
    }
    file.postponed = std::move(next);
    file.postponed_cause = std::exchange(cause_, {});
    return;
  }
}

void CobolFiles::work_ahead() {
  File* file = std::exchange(scanned_, nullptr);
  if (file != nullptr && !file->postponed && file->records->may_read_ahead())
    read_ahead(*file, UINT32_MAX, file->prepared);
}

Result<> CobolFiles::read(File& file, const CobolRequest& request, ByteVector& answer) {
  if (!file.prepared.empty()) {
    answer.swap(file.prepared);
    scanned_ = &file;
    return {};
  }
  if (file.postponed) cause_ = file.postponed_cause;
  const Outcome first = TRY(file.postponed ? *std::exchange(file.postponed, std::nullopt)
                                           : file.records->serve(request, {}));
  tell_cause(file.description, first);
  TRY(add_answer(file, first, answer));
  if (!first.succeeded() || request.number < 2 || !file.records->may_read_ahead()) return {};
  read_ahead(file, request.number - 1, answer);
  if (answer.size() >= read_ahead_bytes) scanned_ = &file;
  return {};
}

Result<Bytes> CobolFiles::converted(File& file, const CobolRequest& request, Bytes data) {
  if (data.empty()) return data;
  if (scratch_.size() < data.size()) scratch_.resize(data.size());
  const Buffer ebcdic = Buffer(scratch_).first(data.size());
  if (request.verb == Verb::write || request.verb == Verb::rewrite) {
    TRY(file.converter.to_file(data, request.layout, ebcdic));
  } else {
    if (request.key >= file.opening.keys.size()) return native::garbled_request();
    TRY(file.converter.key_to_file(data, file.opening.keys[request.key].offset, ebcdic));
  }
  return Bytes(ebcdic);
}

Result<> CobolFiles::serve(Bytes data, bool is_awaited, ByteVector& answer) {
  const auto request = native::take_raw<CobolRequest>(data);
  File& file = **TRY(files_.find(request.handle));
  cause_.clear();
  if (request.verb == Verb::read_next) return read(file, request, answer);
  if (request.verb == Verb::close || request.verb == Verb::close_lock ||
      request.verb == Verb::close_no_rewind) {
    const auto closing = std::move(files_.all().extract(request.handle).mapped());
    const Outcome outcome = TRY(closing->records->close(request.verb, access::StepEnd::normal));
    tell_cause(closing->description, outcome);
    add_status(answer, outcome);
    return {};
  }
  file.postponed.reset();
  file.prepared.clear();
  Outcome outcome = TRY(file.records->serve(request, TRY(converted(file, request, data))));
  if (!is_awaited) {
    if (outcome.status == 0) return {};
    return unhandled(fmt::format("{:02}{}", outcome.status, file.description.name),
                     "in a WRITE that the program had been told would succeed");
  }
  tell_cause(file.description, outcome);
  if (request.verb == Verb::read) return add_answer(file, outcome, answer);
  ByteVector key_codings;
  if (outcome.credit != 0 && !file.opening.keys.empty()) {
    const native::CobolKey& key = file.opening.keys.front();
    key_codings = file.converter.fixed_codings(request.layout, key.offset, key.length);
    if (key_codings.empty() ||
        std::ranges::count(key_codings, static_cast<std::uint8_t>(Coding::sign)) != 0)
      outcome.credit = 0;
  }
  add_status(answer, outcome);
  append(answer, key_codings);
  return {};
}

Error CobolFiles::unhandled(std::string_view what, const std::string& report_location) const {
  if (what.size() < 2) return native::garbled_request();
  const std::string_view status = what.substr(0, 2);
  const auto* known = std::ranges::find(status_texts, status, &StatusText::status);
  std::string text = known != status_texts.end() ? std::string(known->text) : "VSAM refused";
  // The run time in the child process sets these statuses itself, so `cause_` is not about them.
  const bool has_cause = !jcl::is_one_of(status, {"38", "41", "42", "47", "48", "49"});
  for (const std::string& line : {has_cause ? cause_ : "", report_location}) {
    if (!line.empty()) text += "\n      " + line;
  }
  return jcl::refuse(jcl::Message::file_status, printable(what.substr(2)), printable(status), text);
}

Result<> CobolFiles::close_all(access::StepEnd end) {
  Result<> result;
  for (auto& [handle, file] : std::exchange(files_.all(), {})) {
    const auto closed = file->records->close(Verb::close, end);
    if (!closed) result = closed.error();
    if (closed && !closed->succeeded()) result = Error{Fault::bad_request, cause_};
  }
  return result;
}

}  // namespace vse::cobol
