#include "base/paths.h"
#include "base/text.h"
#include "daemon/cli/client/answers.h"
#include "daemon/cli/images/extract_command.h"
#include "daemon/cli/images/image_commands.h"
#include "daemon/cli/images/image_files.h"
#include "daemon/system/images/tape_survey.h"

namespace vse::daemon {
namespace {

namespace json = boost::json;

json::value tape_file_json(const TapeFileSurvey& file) {
  json::object fields{{"number", file.number},
                      {"tape_marks_before", file.marks_before},
                      {"blocks", file.blocks},
                      {"bytes", file.bytes},
                      {"shortest_block", file.shortest_block},
                      {"longest_block", file.longest_block}};
  if (const auto& label = file.header) {
    fields.insert({{"file_id", label->file_id},
                   {"file_sequence", label->file_sequence},
                   {"volume_sequence", label->volume_sequence},
                   {"created", label_date_text(label->created)},
                   {"expires", label_date_text(label->expires)},
                   {"continues", file.continues}});
  }
  if (file.header && !file.header->record_format.empty()) {
    fields.insert({{"record_format", file.header->record_format},
                   {"record_size", file.header->record_bytes},
                   {"block_size", file.header->block_bytes}});
  }
  if (!file.fault.empty()) fields["fault"] = file.fault;
  return fields;
}

json::value tape_json(const TapeSurvey& survey) {
  json::array files;
  for (const TapeFileSurvey& file : survey.files) files.push_back(tape_file_json(file));
  json::object fields{{"volser", survey.volser},
                      {"blocks", survey.blocks},
                      {"tape_marks", survey.tape_marks},
                      {"files", files}};
  if (survey.damage) fields["damage"] = survey.damage->detail;
  return fields;
}

std::string tape_text(const TapeSurvey& survey) {
  std::string text = fmt::format("{}: files {}, blocks {}, tape marks {}\n",
                                 survey.volser.empty() ? "No label" : "Volume " + survey.volser,
                                 survey.files.size(), survey.blocks, survey.tape_marks);
  if (survey.files.empty()) return text;
  const auto add_row = [&](const auto&... cells) {
    text += trim_right(
        fmt::format("{:>4} {:<17} {:<5} {:>5} {:>8} {:>11} {:>11} {:>4} {:<8} {:<8} {}", cells...));
    text += '\n';
  };
  add_row("FILE", "FILE-ID", "RECFM", "LRECL", "BLOCKS", "BLOCK SIZE", "BYTES", "FSF", "CREATED",
          "EXPIRES", "");
  for (const TapeFileSurvey& file : survey.files) {
    const access::TapeFileLabel label = file.header.value_or(access::TapeFileLabel{});
    std::string sizes = std::to_string(file.longest_block);
    if (file.shortest_block != file.longest_block) {
      sizes = fmt::format("{}-{}", file.shortest_block, sizes);
    }
    std::string remark = label.volume_sequence > 1 || file.continues
                             ? fmt::format("volume {}", label.volume_sequence)
                             : "";
    if (file.continues) remark += ", goes on";
    add_row(file.number, label.file_id, label.record_format,
            label.record_bytes == 0 ? "" : std::to_string(label.record_bytes), file.blocks, sizes,
            file.bytes, file.marks_before, label_date_text(label.created),
            label_date_text(label.expires), remark);
  }
  return text;
}

Result<ExitStatus> map_tape(Invocation& invocation) {
  const auto reel =
      TRY(devices::Reel::open(host_files(), invocation.operands[0], devices::TapeMode::read));
  const TapeSurvey survey =
      TRY(survey_with_progress(*reel, *TRY(chosen_code_page(invocation)), invocation.terminal));
  TRY(print_answer(invocation, tape_json(survey), tape_text(survey)));
  std::string faults;
  for (const TapeFileSurvey& file : survey.files) {
    if (!file.fault.empty()) faults += fmt::format("file {}: {}\n", file.number, file.fault);
  }
  if (survey.damage) faults += printable(survey.damage->detail) + '\n';
  invocation.terminal.note(faults);
  return faults.empty() ? ExitStatus::good : ExitStatus::found_fault;
}

// Returns a description of what could not be copied.
Result<std::string> copy_items(devices::Reel& from, devices::Reel& to, Terminal& terminal) {
  using Kind = devices::TapeItem::Kind;
  std::string losses;
  for (Progress progress(terminal, "MB read");; progress.report(from.offset() >> 20)) {
    const std::uint64_t offset = from.offset();
    const auto item = from.read_forward();
    if (!item && item.error().fault != Fault::damaged) return item.error();
    if (!item) return losses + printable(item.error().detail) + "; the copy ends there\n";
    if (item->kind == Kind::nothing) return losses;
    if (item->kind == Kind::block && item->block.empty()) {
      losses += fmt::format("the block at offset {} has no bytes, and is left out\n", offset);
    } else {
      TRY(to.write_block(item->block));
    }
  }
}

Result<ExitStatus> copy_tape(Invocation& invocation) {
  const std::string& path = invocation.operands[1];
  if (!names_writable_tape(path)) {
    return fail(Fault::bad_request, "end {} in .aws or .het; other formats are only read", path);
  }
  const auto from =
      TRY(devices::Reel::open(host_files(), invocation.operands[0], devices::TapeMode::read));
  std::string losses;
  TRY(make_new_file(invocation, path, [&](const std::string& draft) -> Result<> {
    const auto to = TRY(devices::Reel::open(host_files(), draft, devices::TapeMode::scratch));
    losses = TRY(copy_items(*from, *to, invocation.terminal));
    if (!losses.empty() && absolute_path(path) == absolute_path(from->name())) {
      return fail(Fault::damaged, "{}a damaged tape is not replaced; give the copy another name",
                  losses);
    }
    return to->sync();
  }));
  invocation.terminal.note(losses);
  return losses.empty() ? ExitStatus::good : ExitStatus::found_fault;
}

}  // namespace

std::vector<Command> tape_commands() {
  return {
      {"tape map",
       "TAPE",
       "List the files of a tape, and check its blocks against its labels.\n"
       "FSF is the number of tape marks before a file's data.",
       {json_option, image_code_page_option},
       {"vse tape map bank.aws", "vse tape map archive.aws.gz --json"},
       map_tape},
      tape_extract_command(),
      {"tape copy",
       "IN OUT",
       "Copy every block and tape mark to a new image.\n"
       "OUT ends in .aws, or for a compressed image in .het.",
       {force_option},
       {"vse tape copy bank.aws bank.het", "vse tape copy download.zip tape.aws"},
       copy_tape},
  };
}

}  // namespace vse::daemon
