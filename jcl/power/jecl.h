#pragma once

#include <optional>
#include <string>
#include <vector>

#include "access/library/names.h"
#include "jcl/cards/operands.h"

namespace vse::jcl {

enum class Disposition : char {
  dispatch = 'D',  // process, then delete
  hold = 'H',      // wait for a release, then as D
  keep = 'K',      // process, then leave
  leave = 'L',     // wait for a release, then as K
};
constexpr bool is_held(Disposition disposition) {
  return disposition == Disposition::hold || disposition == Disposition::leave;
}
Disposition held(Disposition disposition);
Disposition released(Disposition disposition);

Result<Disposition> parse_disposition(std::string_view text);
Result<char> parse_class(std::string_view text);
Result<unsigned> parse_priority(std::string_view text);

// The attributes that job entries and output entries share.
struct QueueAttributes {
  std::string name;
  char queue_class = 'A';
  unsigned priority = 3;
  Disposition disposition = Disposition::dispatch;
  std::string user_text;  // USER=
};

// * $$ JOB
struct JobAttributes {
  QueueAttributes queue;
  // Why the job is held: it asks for a start time or another node. Empty otherwise.
  std::string hold_reason;
  std::vector<std::string> without_effect;

  static Result<JobAttributes> parse(std::string_view operands);
};

enum class OutputKind { listing, punch };

// * $$ LST and * $$ PUN
struct OutputAttributes {
  OutputKind kind = OutputKind::listing;
  QueueAttributes queue;
  std::string device;  // LST= or PUN=: a logical unit or an address
  std::string forms;
  unsigned copies = 1;
  std::string destination;
  bool to_reader = false;               // DISP=I
  std::optional<unsigned> purge_up_to;  // the highest return code at which the output is purged
  std::vector<std::string> without_effect;

  // The default attributes of a job's output.
  static OutputAttributes standard(OutputKind kind, const QueueAttributes& job);
  static Result<OutputAttributes> parse(OutputKind kind, std::string_view operands,
                                        const QueueAttributes& job);
};

// * $$ SLI
struct Inclusion {
  access::MemberName member;
  std::vector<access::SublibraryName> search;

  static Result<Inclusion> parse(std::string_view operands);
};

}  // namespace vse::jcl
