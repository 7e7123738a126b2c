#pragma once

#include "access/vsam/open/acb.h"
#include "access/vsam/open/exclusive_control.h"
#include "access/vsam/stores/record_store.h"

namespace vse::vsam {

// OPTCD.
enum class Access { keyed, addressed, control_interval };
enum class Processing { sequential, skip_sequential, direct };
enum class Intent { no_update, note_position, update };

struct RequestOptions {
  Access access = Access::keyed;
  Processing processing = Processing::sequential;
  Direction direction = Direction::forward;
  Intent intent = Intent::no_update;
  bool greater_or_equal = false;  // KGE
  bool generic = false;           // GEN: the search key may be shorter than the file's
  bool last_record = false;       // LRD, with a backward direction
};

// One string of requests against an open file, with its own position. A new one stands before
// the first record, and has the access that suits the file.
class Rpl {
 public:
  explicit Rpl(Acb& acb);
  Rpl(const Rpl&) = delete;
  Rpl& operator=(const Rpl&) = delete;
  ~Rpl();

  RequestOptions options;
  // The search argument: a key; or else `number`, an RBA or a record number.
  Bytes key;
  std::uint64_t number = 0;
  // Where GET puts the record. Without one, the Rpl keeps it.
  Buffer area;

  Feedback get();
  // Adds a record or, with Intent::update, replaces the one just read.
  Feedback put(Bytes record);
  Feedback erase();
  Feedback point();
  // Gives up the position and any record held for update.
  Feedback end_request();

  // After GET, until the next request; also after `area_too_small`.
  Bytes record() const { return record_; }
  // Of the record last read, written or pointed to.
  Rba rba() const { return rba_; }
  std::uint64_t record_number() const { return number_in(cursor_.key); }
  // The last request's failure, with its codes and a plain sentence.
  Error error() const { return error_under(acb_.file().name); }
  // The same, for a work cluster that the user knows by another name.
  Error error_under(std::string_view name) const;

 private:
  enum class Position {
    none,
    start,   // before the first record
    at,      // the cursor's record comes next
    beyond,  // the one after the cursor's comes next
  };

  // rpl.cpp
  template <class Request>
  Feedback run(bool changes, const Request& request);
  Feedback conclude(const Error& error, bool changes, bool changed_something);
  Feedback check_options(bool changes);
  void keep_position(Position position);
  void let_go();
  RecordView& view() const;
  RecordStore& store() const;
  ExclusiveControl::Holder holder() const;
  Result<bool> await_control(Bytes record_key);
  Result<> resume();

  // rpl_exit.cpp
  Result<> enter_exit(bool changes);
  Result<Feedback> leave_exit(Result<Feedback> outcome);
  Result<bool> await_exit(Bytes record_key);
  Result<> show_to_exit();

  // rpl_get.cpp
  bool take_from_lookahead();
  void leave_lookahead();
  Result<Feedback> retrieve();
  Result<Feedback> advance();
  Result<Feedback> search();
  Feedback make_search_key(Key& full) const;
  Result<Feedback> hold_for_update();
  Key key_in_store() const;
  Feedback deliver();

  // rpl_put.cpp
  Feedback check_length(std::size_t length) const;
  Result<Feedback> add(Bytes record);
  Feedback make_new_key(Bytes record, Key& new_key) const;
  Result<Feedback> update(Bytes record);
  Result<Feedback> remove();

  Acb& acb_;
  Cursor cursor_;
  Cursor placed_;
  Position position_ = Position::start;
  Access position_access_;
  Direction position_direction_ = Direction::forward;
  bool has_string_ = false;
  // The record that was read for update: its key in the store, and its length.
  bool holding_ = false;
  Key held_key_;
  std::size_t held_bytes_ = 0;

  Lookahead ahead_;
  // While the lookahead is in use: the sphere's count of changes when it was taken.
  std::optional<std::uint64_t> ahead_since_;

  Bytes record_;
  ByteVector own_area_;
  Rba rba_ = 0;
  std::uint64_t version_before_ = 0;
  Feedback feedback_ = Feedback::ok;
  std::optional<Error> cause_;
};

}  // namespace vse::vsam
