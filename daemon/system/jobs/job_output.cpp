#include "daemon/system/jobs/job_output.h"

#include "base/text.h"

namespace vse::daemon {

Result<> write_listing(System& system, const Job& job, const ByteSink& sink) {
  std::string_view separator;
  for (const Output& output : job.outputs) {
    if (output.kind != jcl::OutputKind::listing || output.run != job.runs) continue;
    TRY(sink(std::exchange(separator, "\f\n")));
    ListingRenderer renderer(system.code_page());
    TRY(system.spool().read(output.content,
                            [&](std::string_view piece) { return sink(renderer.feed(piece)); }));
    TRY(sink(renderer.finish()));
  }
  return {};
}

Result<> write_punch(System& system, const Job& job, bool raw, const ByteSink& sink) {
  std::string undecoded;
  const ByteSink as_text = [&](std::string_view piece) {
    undecoded += piece;
    std::string text;
    Bytes rest = bytes_of(undecoded);
    for (; rest.size() >= jcl::card_columns; rest = rest.subspan(jcl::card_columns)) {
      text.append(trim_right(system.code_page().decode_printable(rest.first(jcl::card_columns)))) +=
          '\n';
    }
    undecoded.erase(0, undecoded.size() - rest.size());
    return sink(text);
  };
  for (const Output& output : job.outputs) {
    if (output.kind != jcl::OutputKind::punch || output.run != job.runs) continue;
    TRY(system.spool().read(output.content, raw ? sink : as_text));
  }
  return {};
}

}  // namespace vse::daemon
