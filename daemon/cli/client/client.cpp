#include "daemon/cli/client/client.h"

#include <boost/json/parse.hpp>

#include "base/paths.h"
#include "daemon/cli/client/scratch_folder.h"
#include "daemon/network/api/api.h"
#include "daemon/network/http/http.h"
#include "daemon/replay/site/folders.h"
#include "daemon/replay/site/site_system.h"
#include "daemon/system/folder_lock.h"

namespace vse::daemon {
namespace {

using namespace std::chrono_literals;

class DaemonClient final : public Client {
 public:
  explicit DaemonClient(std::string folder) : folder_(std::move(folder)) {}
  bool has_daemon() const override { return true; }
  Result<> close() override { return {}; }
  Result<> call(Request request, const ByteSink& sink) override {
    const auto stream = TRY(connect_to_socket(folder_, api_socket_name));
    if (!stream) return fail(Fault::host_io, "the daemon of {} has stopped", folder_);
    return call_http(*stream, request, sink);
  }

 private:
  std::string folder_;
};

class DirectClient final : public Client {
 public:
  bool has_daemon() const override { return false; }
  Result<> close() override { return system->close(); }
  Result<> call(Request request, const ByteSink& sink) override {
    Response response{.write = sink};
    return handle_request(*system, request, response);
  }

  std::unique_ptr<ScratchFolder> scratch;
  Descriptor lock;
  std::unique_ptr<System> system;
};

// On a scratch system, as --site describes it.
class SiteClient final : public Client {
 public:
  static Result<std::unique_ptr<Client>> open(const Invocation& invocation) {
    if (invocation.has("system"))
      return jcl::invalid(
          "--site runs on a scratch system; name its original with `system:`, not --system");
    const conf::Site site = TRY(load_site(*invocation.value("site")));
    auto client = std::make_unique<SiteClient>();
    client->scratch_ = TRY(ScratchFolder::make());
    const std::string& folder = client->scratch_->path();
    client->originals_.emplace(folder + "/default", OriginalSystems::InUse::refuse);
    client->site_system_ = TRY(SiteSystem::open(*client->originals_, site, {}, folder + "/system"));
    return client;
  }

  bool has_daemon() const override { return false; }
  Result<> close() override { return site_system_->system().close(); }
  Result<> call(Request request, const ByteSink& sink) override {
    Response response{.write = sink};
    return handle_request(site_system_->system(), request, response);
  }

 private:
  std::unique_ptr<ScratchFolder> scratch_;
  std::optional<OriginalSystems> originals_;
  std::unique_ptr<SiteSystem> site_system_;
};

Result<std::unique_ptr<Client>> open_named(Terminal& terminal, const std::string& folder) {
  auto client = std::make_unique<DirectClient>();
  for (unsigned attempt = 1;; ++attempt) {
    if (TRY(connect_to_socket(folder, api_socket_name)))
      return std::make_unique<DaemonClient>(folder);
    if (!host_files().exists(folder)) break;
    if (auto lock = TRY(try_to_lock_folder(folder))) {
      client->lock = std::move(*lock);
      break;
    }
    if (attempt == 100)
      terminal.note(fmt::format("vse: waiting for another process that has {} open\n", folder));
    std::this_thread::sleep_for(10ms);
  }
  client->system = TRY(System::open(host_files(), folder, {}));
  for (const std::string& line : client->system->start_messages()) terminal.note(line + '\n');
  return client;
}

}  // namespace

Result<std::unique_ptr<Client>> Client::open(Invocation& invocation, WithoutSystem without_system) {
  if (invocation.has("site")) return SiteClient::open(invocation);
  if (const auto folder = invocation.system_folder()) {
    return open_named(invocation.terminal, absolute_path(*folder));
  }
  if (without_system == WithoutSystem::refuse) {
    return jcl::invalid(
        "name the system's folder with --system DIR or VSE_SYSTEM; `vse init DIR` makes one");
  }
  auto client = std::make_unique<DirectClient>();
  client->scratch = TRY(ScratchFolder::make());
  client->system =
      TRY(System::create(host_files(Durability::scratch), client->scratch->path(), {}));
  return client;
}

Result<boost::json::value> Client::call_for_json(Request request) {
  std::string text;
  TRY(call(std::move(request), sink_into(text)));
  boost::json::error_code error;
  boost::json::value value = boost::json::parse(text, error);
  if (error) return fail(Fault::host_io, "the daemon's answer is not JSON: {}", error.message());
  return value;
}

Result<ExitStatus> with_client(Invocation& invocation, Client::WithoutSystem without_system,
                               const std::function<Result<ExitStatus>(Client&)>& work) {
  const auto client = TRY(Client::open(invocation, without_system));
  auto status = work(*client);
  const auto closed = client->close();
  if (status && !closed) return closed.error();
  return status;
}

void pass_options(const Invocation& invocation, std::initializer_list<const char*> names,
                  Request& request) {
  for (const char* name : names) {
    for (const std::string& value : invocation.values(name)) request.query.emplace(name, value);
    if (invocation.has(name) && !request.query.contains(name)) request.query.emplace(name, "1");
  }
}

}  // namespace vse::daemon
