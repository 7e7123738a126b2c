#include "daemon/replay/record/stream_recorder.h"

#include <fmt/format.h>

#include "base/paths.h"
#include "base/text.h"
#include "base/whole_files.h"
#include "conf/configuration_text.h"
#include "daemon/replay/site/system_copy.h"
#include "daemon/system/images/tape_extraction.h"
#include "devices/dasd/image/image_writer.h"
#include "devices/dasd/image/track_check.h"

namespace vse::daemon {
namespace {

// Compressed, an empty volume takes a few kilobytes.
Result<> save_system(const std::string& from, const std::string& to) {
  const Original original = TRY(Original::read(from));
  conf::Configuration changed = original.configuration;
  FileSystem& files = host_files();
  TRY(files.make_folder(to + "/volumes"));
  for (conf::Disk& disk : changed.disks) {
    const auto store = TRY(open_to_read(files, from, disk));
    disk.image = fmt::format("volumes/{:03X}.cckd", disk.address);
    disk.overlay.clear();
    disk.create = false;
    TRY(devices::write_compressed_ckd(
        *TRY(files.open(to + '/' + disk.image, OpenMode::create)), store->geometry(),
        [&](std::uint32_t track) { return devices::read_checked_track(*store, track); }));
  }
  return original.copy_state(changed, to);
}

std::string yaml_list(const std::vector<std::string>& texts) {
  std::vector<std::string> items;
  items.reserve(texts.size());
  for (const std::string& text : texts) items.push_back(conf::yaml_text(text));
  return fmt::format("[{}]", fmt::join(items, ", "));
}

}  // namespace

Result<std::unique_ptr<StreamRecorder>> StreamRecorder::start(const std::string& system_folder,
                                                              const std::string& folder) {
  TRY(host_files().make_folder(folder));
  if (!TRY(host_files().list(folder)).empty())
    return jcl::invalid("{} is not empty; --capture needs a new folder", folder);
  TRY(save_system(system_folder, folder + "/system"));
  std::unique_ptr<StreamRecorder> recorder(new StreamRecorder(folder));
  TRY(recorder->save_settings());
  return recorder;
}

Result<> StreamRecorder::outcome() const {
  const std::lock_guard lock(mutex_);
  return outcome_;
}

void StreamRecorder::note(const Result<>& saved) {
  if (saved) return;
  const Error error = fail(saved.error().fault, "the capture in {} is not whole: {}", folder_,
                           saved.error().detail);
  if (system_ != nullptr) system_->console().say("AR", error.detail);
  if (outcome_) outcome_ = error;
}

Result<> StreamRecorder::save_settings() const {
  std::string text = "# Written by vsed --capture.\nversion: 1\nsystem: system\ndecks:\n";
  for (const Deck& deck : decks_) {
    const conf::DeckSettings& settings = deck.settings;
    text += fmt::format("  {}:\n    clock: {}\n", conf::yaml_text(deck.name),
                        jcl::iso_text(*settings.clock));
    if (!settings.requests.empty()) text += "    requests:\n";
    for (const conf::StoredRequest& request : settings.requests) {
      text += fmt::format("      - {{method: {}, target: {}, body: {}}}\n", request.method,
                          conf::yaml_text(request.target), request.body_path);
    }
    if (!settings.mounts.empty()) text += "    mounts:\n";
    for (const auto& [drive, tapes] : settings.mounts)
      text += fmt::format("      {:03X}: {}\n", drive, yaml_list(tapes));
    if (!settings.replies.empty())
      text += fmt::format("    replies: {}\n", yaml_list(settings.replies));
  }
  return write_bytes(folder_ + "/replay.yaml", text);
}

Result<> StreamRecorder::save_deck(const Job& job) {
  const jcl::Cards cards = TRY(system_->spool().read_deck(job));
  Deck deck{fmt::format("{:05}-{}.jcl", decks_.size() + 1, safe_file_name(job.queue.name)),
            job.number, job.partition, std::exchange(pending_, {})};
  deck.settings.clock = job.batch && job.batch->clock ? *job.batch->clock : job.started;
  TRY(write_bytes(folder_ + '/' + deck.name, deck_file_of(cards, system_->code_page()).bytes));
  decks_.push_back(std::move(deck));
  return save_settings();
}

void StreamRecorder::job_begins(const Job& job) {
  // A punched job is not saved as a deck, because the replay punches and runs it again.
  const bool was_punched = job.runs == 1 && job.is_punched_to_run;
  const std::lock_guard lock(mutex_);
  if (!was_punched) note(save_deck(job));
}

void StreamRecorder::opened(const access::OpenedFile& file) {
  if (file.medium != access::OpenedFile::Medium::tape || !file.writes) return;
  const auto tape = system_->tapes().mounted(file.drive);
  const std::lock_guard lock(mutex_);
  if (tape) written_tapes_.insert(tape->name);
}

void StreamRecorder::replied(JobNumber job, std::string_view message, const std::string& reply) {
  const std::lock_guard lock(mutex_);
  auto deck = std::find_if(decks_.rbegin(), decks_.rend(),
                           [&](const Deck& each) { return each.job == job; });
  if (deck == decks_.rend()) deck = decks_.rbegin();
  if (deck == decks_.rend()) return;
  const std::string id(message.substr(0, message.find(' ')));
  deck->settings.replies.push_back(jcl::starts_with_message_id(id) ? id + '=' + reply : reply);
  note(save_settings());
}

// A tape that a job has written is not saved again, since the replay writes it too.
Result<std::string> StreamRecorder::save_tape(const Mount& mount) {
  const bool is_blank = mount.is_emptied || !host_files().exists(mount.path);
  const auto known = tapes_.find(mount.path);
  if (known != tapes_.end() &&
      (mount.is_by_name ||
       (!is_blank && (written_tapes_.contains(mount.path) ||
                      TRY(have_same_bytes(mount.path, folder_ + '/' + known->second))))))
    return known->second;
  std::string name = file_name_of(mount.path);
  while (host_files().exists(folder_ + "/tapes/" + name)) name.insert(0, "_");
  name.insert(0, "tapes/");
  TRY(is_blank ? write_bytes(folder_ + '/' + name, "")
               : copy_host_file(mount.path, folder_ + '/' + name));
  written_tapes_.erase(mount.path);
  return tapes_[mount.path] = name;
}

void StreamRecorder::mounting(const Mount& mount) {
  const std::lock_guard lock(mutex_);
  const auto saved = save_tape(mount);
  if (!saved) return note(saved.error());
  if (mount.is_by_name) return;
  // A job that waits for the operator is waiting for this tape.
  const auto waiting = std::find_if(decks_.rbegin(), decks_.rend(), [&](const Deck& deck) {
    return system_->console().awaits_reply(deck.partition) &&
           system_->shared().devices.owner(mount.drive) == deck.partition;
  });
  const bool is_awaited = waiting != decks_.rend();
  auto& tapes =
      (is_awaited ? waiting->settings : pending_).mounts[static_cast<conf::Address>(mount.drive)];
  if (!is_awaited && !mount.is_stacked) tapes.clear();
  tapes.push_back(*saved);
  note(save_settings());
}

Result<> StreamRecorder::serve(Request& request, const std::function<Result<>()>& handle) {
  std::unique_lock lock(mutex_);
  const std::string name = fmt::format("requests/{:05}.data", ++bodies_);
  lock.unlock();
  TRY(host_files().make_folder(folder_ + "/requests"));
  const auto copy = TRY(host_files().open(folder_ + '/' + name, OpenMode::create));
  std::uint64_t end = 0;
  const ByteSource body = request.body;
  request.body = [&]() -> Result<std::string> {
    std::string piece = TRY(body());
    TRY(copy->write(std::exchange(end, end + piece.size()), bytes_of(piece)));
    return piece;
  };
  Result<> handled = handle();
  request.body = body;
  if (!handled) (void)host_files().remove(folder_ + '/' + name);
  lock.lock();
  if (handled) pending_.requests.push_back({request.method, request.target(), name});
  return handled;
}

}  // namespace vse::daemon
