#include "access/redirect/exits/owner_exit.h"

#include "access/redirect/exits/row_holds.h"
#include "access/redirect/tables/comparison.h"
#include "access/redirect/tables/esds_end.h"
#include "access/redirect/tables/loader.h"
#include "access/redirect/tables/pages.h"
#include "base/checksum.h"

namespace vse::redirect {
namespace {

using vsam::Cursor;
using vsam::Feedback;

class OwnerExit final : public vsam::Exit {
 public:
  OwnerExit(TableChoice choice, KeptLoad kept, InUse in_use, std::function<void()> left_behind)
      : table_(std::move(choice)),
        kept_(std::move(kept)),
        in_use_(std::move(in_use)),
        left_behind_(std::move(left_behind)),
        end_(cluster().data.geometry),
        end_before_(end_) {}

  ~OwnerExit() override {
    if (site_.cluster != nullptr) *in_use_ = false;
  }

  Result<> connect(access::Task& task) {
    if (*in_use_) return {};
    TRY(table_.connect(task));
    is_empty_ = !has_records_to_move(cluster()) && !kept_.exists() && TRY(table_.state()).empty() &&
                !TRY(table_.has_records());
    return {};
  }

  bool owns_records() const override { return true; }
  bool is_empty() const override { return is_empty_; }

  Result<> attach(const vsam::ExitSite& site) override {
    site_ = site;
    table_.work_for(*site.context);
    // The exit that was in use may have been closed since connect().
    TRY(table_.connect(task()));
    if (has_records_to_move(*site.cluster)) TRY(move_own_records());
    TRY(kept_.deliver(table_, task()));
    const std::string state = TRY(table_.state());
    may_load_ = !TRY(table_.has_records());
    is_empty_ = state.empty() && may_load_;
    if (state == owned_state) site.cluster->exit_token = vsam::owned_token;
    *in_use_ = state == owned_state;
    return is_empty_ || state == owned_state ? Result<>{} : claim();
  }

  Result<> before_request(std::string_view /*filename*/, bool /*changes*/) override {
    if (table_.is_connected()) return {};
    pages_.forget();
    TRY(table_.connect(task()));
    return kept_.deliver(table_, task());
  }

  Result<> after_read(const void* string, Bytes /*key*/, Bytes record) override {
    if (record.empty() && pages_.flaw()) return *pages_.flaw();
    holds_.note_read(string, record);
    return {};
  }

  Result<> after_request(bool succeeded) override {
    if (std::exchange(has_staged_, false) && !succeeded) {
      loader_.drop_last();
      end_ = end_before_;
    }
    if (!table_.is_writing()) return {};
    Result<> outcome = succeeded ? table_.commit() : (table_.rollback(), Result<>{});
    if (!succeeded || !outcome) pages_.forget();
    holds_.unlock_released();
    // Alternate indexes have already changed, so this must be reported as a failure, not a refusal.
    return outcome
               ? outcome
               : fail(Fault::host_io, "the commit failed, and may or may not have been made: {}",
                      outcome.error().detail);
  }

  Result<> settle(bool /*has_writer*/) override {
    TRY(end_load());
    if (!std::exchange(has_changed_, false) || table_.choice().target.engine != Engine::sqlite)
      return {};
    return table_.make_durable_with_state(std::string(owned_state));
  }

  Result<Hold> hold(const void* acb, const void* string, Bytes key) override {
    return holds_.hold(acb, string, key);
  }
  void release(const void* string_or_acb) override { holds_.release(string_or_acb); }

  std::size_t key_bytes() const override { return table_.schema().key_bytes(); }
  Result<bool> seek(Cursor& cursor, Bytes key, vsam::Match match) override {
    TRY(end_load());
    return pages_.seek(cursor, key, match);
  }
  Result<bool> step(Cursor& cursor, vsam::Direction direction) override {
    TRY(end_load());
    return pages_.step(cursor, direction);
  }
  // There are no CIs, so exclusive control is of one record.
  Result<vsam::CiNumber> ci_for(Bytes key) override {
    return static_cast<vsam::CiNumber>(checksum(key));
  }

  Result<> insert(Bytes key, Bytes record, vsam::Insertion insertion, Cursor& placed) override {
    if (!cluster().has_range_for(key)) return vsam::refuse(Feedback::outside_key_ranges, {});
    if (is_empty_) TRY(claim());
    has_changed_ = true;
    const bool may_ascend = insertion == vsam::Insertion::sequential || cluster().is_numbered();
    if (std::exchange(may_load_, false) && may_ascend) TRY(loader_.try_to_start());
    if (loader_.is_loading() && !is_addressed() && chars_of(key) <= loader_.last_key()) {
      if (chars_of(key) == loader_.last_key()) return vsam::refuse(Feedback::duplicate_key, {});
      TRY(end_load());
    }
    if (loader_.is_full()) TRY(flush());
    if (is_addressed() && !loader_.is_loading()) {
      TRY(table_.lock_end_until_commit());
      TRY(end_.follow(table_));
    }
    end_before_ = end_;
    placed.rba = is_addressed() ? end_.append(record.size()) : 0;
    is_addressed() ? placed.key.assign_number(placed.rba, vsam::rba_key_bytes)
                   : placed.key.assign(key);
    if (loader_.is_loading()) {
      loader_.add(placed.key, record);
      has_staged_ = true;
      return {};
    }
    if (!TRY(table_.insert(placed.key, record))) return vsam::refuse(Feedback::duplicate_key, {});
    pages_.note_change(placed.key, record);
    return {};
  }

  Result<> replace(Bytes key, Bytes record) override {
    TRY(lock_as_read(key));
    pages_.note_change(key, record);
    return table_.put(key, record);
  }

  Result<> erase(Bytes key) override {
    // An alternate index is undoing an insert. The rollback at the end of the request does that.
    if (has_staged_ || table_.is_writing()) return {};
    TRY(lock_as_read(key));
    pages_.note_change(key, {});
    return table_.erase(key);
  }

 private:
  const vsam::Cluster& cluster() const { return table_.choice().cluster; }
  access::Task& task() const { return *site_.context->task; }
  bool is_addressed() const { return cluster().organisation == vsam::Organisation::esds; }

  Result<> claim() {
    TRY(table_.conclude(table_.set_state(std::string(owned_state))));
    site_.cluster->exit_token = vsam::owned_token;
    is_empty_ = false;
    *in_use_ = true;
    return {};
  }

  // Moves the cluster's records into a table that is empty or was its mirror. It never overwrites a
  // table that holds the only copy of its records.
  Result<> move_own_records() {
    const std::string state = TRY(table_.state());
    const bool moves = state.starts_with("copy") || !TRY(table_.has_records());
    std::string news = "its own records are not used, because table {} has rows";
    if (moves) {
      TRY(table_.conclude(table_.set_state(table_.choice().copy_state)));
      TRY(repair(own_records(site_), table_));
      TRY(table_.make_durable_with_state(std::string(owned_state)));
      news = "its records are copied to table {}, which is the data from now on";
    }
    task().console.tell(fmt::format("REDIRECT {}: {}", cluster().name(),
                                    fmt::format(fmt::runtime(news), table_.choice().name)));
    site_.cluster->exit_token = vsam::owned_token;
    return {};
  }

  // Locks stop other vsed systems but not SQL users, whose changes must not be silently
  // overwritten.
  Result<> lock_as_read(Bytes key) {
    TRY(end_load());
    has_changed_ = true;
    const auto now = TRY(table_.lock_and_read(key));
    if (now && holds_.was_read_as(key, now->record)) return {};
    return vsam::refuse(Feedback::held_exclusively,
                        fmt::format("{} was {} in the database after it was read; read it again",
                                    table_.describe(key), now ? "changed" : "deleted"));
  }

  Result<> flush() {
    Result<> outcome = loader_.flush();
    if (outcome) return outcome;
    const StoredRecords left = loader_.take_batch();
    loader_.stop();
    if (left.empty()) return outcome;
    TRY(kept_.keep(left));
    table_.disconnect();
    left_behind_();
    Error error = outcome.error();
    error.detail +=
        vsam::refusal_in(error) == Feedback::database_refused
            ? "; they are kept, and delivered when the table takes them"
            : fmt::format("; the last {} records are kept, and delivered when it is back",
                          left.size());
    return error;
  }

  Result<> end_load() {
    may_load_ = false;
    if (!loader_.is_loading()) return {};
    TRY(flush());
    loader_.stop();
    return {};
  }

  vsam::ExitSite site_;
  RecordTable table_;
  KeptLoad kept_;
  InUse in_use_;
  std::function<void()> left_behind_;
  Loader loader_{table_};
  Pages pages_{table_};
  RowHolds holds_{table_};
  EsdsEnd end_;
  EsdsEnd end_before_;
  bool is_empty_ = false;
  bool may_load_ = false;
  bool has_changed_ = false;
  // The current request has added a record to the load.
  bool has_staged_ = false;
};

}  // namespace

Result<std::unique_ptr<vsam::Exit>> open_owner_exit(access::Task& task, TableChoice choice,
                                                    KeptLoad kept, InUse in_use,
                                                    std::function<void()> left_behind) {
  auto exit = std::make_unique<OwnerExit>(std::move(choice), std::move(kept), std::move(in_use),
                                          std::move(left_behind));
  TRY(exit->connect(task));
  return exit;
}

}  // namespace vse::redirect
