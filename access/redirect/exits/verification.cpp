#include "access/redirect/exits/verification.h"

#include "access/redirect/exits/mirror_exit.h"
#include "access/vsam/requests/rpl.h"

namespace vse::redirect {
namespace {

RecordFeed records_from(vsam::Rpl& rpl, const vsam::Cluster& cluster, vsam::Cursor& cursor) {
  return [&]() -> Result<const vsam::Cursor*> {
    const vsam::Feedback feedback = rpl.get();
    if (feedback == vsam::Feedback::end_of_data) return nullptr;
    if (!succeeded(feedback)) return rpl.error();
    cursor.record = rpl.record();
    if (cluster.is_numbered()) {
      cursor.key.assign_number(rpl.record_number(), vsam::record_number_bytes);
    } else if (cluster.has_index()) {
      cursor.key.assign(cursor.record.subspan(cluster.key_offset, cluster.key_bytes));
    } else {
      cursor.key.assign_number(rpl.rba(), vsam::rba_key_bytes);
    }
    return &cursor;
  };
}

class Verification {
 public:
  Verification(Redirector& redirector, access::Task& task, const Redirected& redirected,
               const VerifyOptions& options)
      : redirector_(redirector), task_(task), redirected_(redirected), options_(options) {}

  Result<Verdict> run() {
    const bool is_mirror = redirected_.rule->handling == Handling::mirror;
    if (options_.repair && (!is_mirror || options_.other))
      return fail(
          Fault::bad_request,
          "only the table of a cluster with owner: vsam is repaired, and from that cluster");
    const auto acb = TRY(open({redirected_.cluster.name(), redirected_.catalog}));
    if (is_mirror && !options_.other) {
      TRY(acb->call_exit(
          [&](vsam::Exit& exit) { return against_own(dynamic_cast<MirrorExit&>(exit)); }));
    } else {
      RecordTable table(TRY(redirector_.table_of(task_, redirected_)));
      TRY(table.connect(task_));
      TRY(options_.other ? against_other(table)
                         : note_differences([] { return nullptr; }, table, true));
    }
    TRY(acb->close());
    return verdict_;
  }

 private:
  Result<std::unique_ptr<vsam::Acb>> open(const vsam::FileName& file) {
    return vsam::Acb::open(redirector_.vsam(), task_, file,
                           {.password = options_.password, .allow_empty = true, .quiet = true});
  }

  Result<> note_differences(const RecordFeed& records, RecordTable& table,
                            bool only_flaws = false) {
    verdict_.records = TRY(compare(records, table, [&](const Difference& difference) -> Result<> {
      if (only_flaws && !difference.in_table->flaw) return {};
      if (verdict_.difference_count++ < options_.differences_max)
        verdict_.differences.push_back(describe(table, difference));
      return {};
    }));
    for (const std::string& stray : table.strays()) {
      if (verdict_.difference_count++ < options_.differences_max)
        verdict_.differences.push_back(stray);
    }
    return {};
  }

  Result<> against_own(MirrorExit& exit) {
    TRY(exit.with_cluster_and_table([&](const RecordFeed& records, RecordTable& table) {
      return note_differences(records, table);
    }));
    if (!options_.repair || verdict_.difference_count == 0) return {};
    return exit.with_cluster_and_table(
        [&](const RecordFeed& records, RecordTable& table) -> Result<> {
          TRY(repair(records, table));
          return table.make_durable_with_state(TRY(table.state()));
        });
  }

  Result<> against_other(RecordTable& table) {
    const auto acb = TRY(open(*options_.other));
    const vsam::Cluster& other = acb->cluster();
    const vsam::Cluster& own = redirected_.cluster;
    if (acb->is_path() || other.organisation != own.organisation ||
        other.key_bytes != own.key_bytes || other.key_offset != own.key_offset)
      return fail(Fault::bad_request, "{} and {} differ in their organisation or keys",
                  options_.other->name, own.name());
    vsam::Rpl rpl(*acb);
    vsam::Cursor cursor;
    TRY(note_differences(records_from(rpl, other, cursor), table));
    return acb->close();
  }

  Redirector& redirector_;
  access::Task& task_;
  const Redirected& redirected_;
  const VerifyOptions& options_;
  Verdict verdict_;
};

}  // namespace

Result<> deliver(Redirector& redirector, access::Task& task, const Redirected& redirected) {
  return TRY(vsam::Acb::open(redirector.vsam(), task,
                             vsam::FileName{redirected.cluster.name(), redirected.catalog},
                             {.allow_empty = true, .quiet = true, .password_checked = true}))
      ->close();
}

Result<Verdict> verify(Redirector& redirector, access::Task& task, const Redirected& redirected,
                       const VerifyOptions& options) {
  return Verification(redirector, task, redirected, options).run();
}

}  // namespace vse::redirect
