#include "daemon/network/transport/connections.h"

#include <algorithm>
#include <system_error>

namespace vse::daemon {

void Connections::start(unsigned kind, std::shared_ptr<SocketStream> stream, const Session& session,
                        const Session& refusal) {
  constexpr std::size_t refusals_at_once_max = 64;
  const std::lock_guard lock(mutex_);
  std::size_t placed = 0;
  std::size_t others = 0;
  connections_.remove_if([&](Connection& each) {
    if (!each.stream) each.thread.join();
    if (each.stream && each.kind == kind) ++(each.has_place ? placed : others);
    return !each.stream;
  });
  const bool has_place = placed < limit_;
  if (!has_place && others >= refusals_at_once_max) return;
  if (!has_place) stream->set_idle_limit(std::chrono::seconds(2));
  Connection& connection =
      connections_.emplace_back(Connection{kind, has_place, std::move(stream)});
  try {
    connection.thread = std::thread(
        [this, &connection, work = has_place ? session : refusal] { serve(connection, work); });
  } catch (const std::system_error&) {
    connections_.pop_back();
  }
}

void Connections::serve(Connection& connection, const Session& session) {
  session(*connection.stream);
  std::unique_lock lock(mutex_);
  connection.has_place = false;
  lock.unlock();
  connection.stream->end_gently();
  lock.lock();
  connection.stream.reset();
  one_ended_.notify_all();
}

void Connections::end_all(std::chrono::milliseconds timeout) {
  std::unique_lock lock(mutex_);
  for (const Connection& each : connections_) {
    if (each.stream) each.stream->stop_reading();
  }
  one_ended_.wait_for(lock, timeout, [&] {
    return std::ranges::none_of(connections_,
                                [](const Connection& each) { return each.stream != nullptr; });
  });
  for (const Connection& each : connections_) {
    if (each.stream) each.stream->abort();
  }
  lock.unlock();
  for (Connection& each : connections_) each.thread.join();
  connections_.clear();
}

}  // namespace vse::daemon
