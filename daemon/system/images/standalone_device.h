#pragma once

#include "access/labels/label_information.h"
#include "access/piocs/task.h"

namespace vse::daemon {

// A task with one device and no system around it: no labels, no operator and no journal.
class StandaloneDevice final : private access::Operator,
                               private access::LabelSource,
                               private channel::StorageControl {
 public:
  static constexpr access::LogicalUnit unit = access::LogicalUnit::programmer(0);

  explicit StandaloneDevice(std::shared_ptr<channel::Device> device,
                            const CodePage& code_page = CodePage::cp037())
      : task_{.storage_control = *this,
              .clock = clock_,
              .code_page = code_page,
              .console = *this,
              .labels = *this} {
    task_.devices.attach(channel::Cuu{}, std::move(device));
    task_.assignments.assign_permanent(unit, access::Assignment::to(channel::Cuu{}));
  }

  access::Task& task() { return task_; }
  // A message of the access methods without the device's address, which means nothing here.
  static std::string without_address(std::string message) {
    for (const std::string_view words : {" at 000", " on 000", " ON SYS000=000"}) {
      const std::size_t at = message.find(words);
      if (at != std::string::npos) message.erase(at, words.size());
    }
    return message;
  }

 private:
  void tell(std::string_view /*message*/) override {}
  std::string ask(std::string_view /*message*/, std::string_view safe_reply) override {
    return std::string(safe_reply);
  }
  std::optional<access::Label> find(std::string_view /*filename*/) const override { return {}; }
  Result<> make_durable() override { return {}; }
  Result<> take_snapshot(const std::string& /*source*/, const std::string& target) override {
    return drop_snapshot(target);
  }
  Result<> drop_snapshot(const std::string& /*target*/) override {
    return Error{Fault::unsupported, "snapshots need a system"};
  }
  std::optional<std::string> snapshot_source(const std::string& /*target*/) override { return {}; }
  void begin_group() override {}
  Result<> commit_group() override { return {}; }
  void abandon_group() override {}

  HostClock clock_;
  access::Task task_;
};

}  // namespace vse::daemon
