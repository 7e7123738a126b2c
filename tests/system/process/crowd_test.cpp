#include <boost/json.hpp>
#include <csignal>
#include <set>
#include <thread>

#include "daemon/network/http/http.h"
#include "daemon/system/folder_lock.h"
#include "tests/support/system/daemon_rig.h"

namespace vse::test {
namespace {

constexpr int client_count = 50;
constexpr int jobs_per_client = 40;

// Each job catalogs a member with its own name. That shows that it ran, and a second run would
// find the member there and end with return code 4.
class Crowd : public DaemonRig {
 protected:
  static std::string deck_for(const std::string& name) {
    return fmt::format(
        "* $$ JOB JNM={0},CLASS=C\n// JOB {0}\n// EXEC LIBR\n ACCESS S=PRD1.BASE\n CATALOG "
        "{0}.Z\n/+\n/*\n/&\n* $$ EOJ\n",
        name);
  }

  // Runs `client` on 50 threads, with the names of its jobs.
  static void at_once(const std::function<void(const std::vector<std::string>&)>& client) {
    std::vector<std::jthread> threads;
    for (int number = 0; number < client_count; ++number) {
      std::vector<std::string> names(jobs_per_client);
      for (int job = 0; job < jobs_per_client; ++job)
        names[job] = fmt::format("C{}J{}", number, job);
      threads.emplace_back(client, names);
    }
  }

  bool acknowledges(const std::string& name) {
    const auto stream = daemon::connect_to_socket(folder_ / "sys", daemon::api_socket_name);
    std::string answer;
    return stream && *stream &&
           daemon::call_http(**stream, {"POST", {"v1", "jobs"}, {}, source_of(deck_for(name))},
                             sink_into(answer));
  }

  boost::json::array ask(const std::string& path) {
    return boost::json::parse(
               sh("curl -sS --unix-socket sys/vsed.sock 'http://vse/v1/" + path + "'"))
        .as_array();
  }

  // Waits for the jobs, checks that each that is not held ran once, and counts those held.
  std::size_t check_each_ran_once() {
    for (const auto& job : ask("jobs")) {
      if (job.at("state") == "waiting") last_waiting_ = serialize(job.at("number"));
    }
    sh("vse output --wait " + last_waiting_ +
       "; while vse command MAP | grep -q RUNNING; do :; done");
    std::set<std::string> members;
    for (const auto& member : ask("sublibraries/PRD1.BASE"))
      members.emplace(member.at("name").as_string());
    const boost::json::array jobs = ask("jobs");
    EXPECT_EQ(jobs.size(), client_count * jobs_per_client);
    std::set<std::string> names;
    std::size_t held = 0;
    for (const auto& job : jobs) {
      const std::string name(job.at("name").as_string());
      EXPECT_TRUE(names.insert(name).second && job.at("runs") == 1) << job;
      if (job.at("state") == "held") {
        ++held;
      } else {
        EXPECT_TRUE(job.at("max_return_code") == 0 && members.contains(name + ".Z")) << job;
      }
    }
    return held;
  }

 private:
  std::string last_waiting_ = "1";
};

TEST_F(Crowd, FiftyConcurrentReadersHaveTwoThousandJobsRunOnceEach) {
  start();
  at_once([&](const std::vector<std::string>& names) {
    std::string deck;
    for (const std::string& name : names) deck += deck_for(name);
    const std::string listings = send_deck(deck);
    for (const std::string& name : names) EXPECT_THAT(listings, HasSubstr("EOJ " + name + ' '));
  });
  EXPECT_EQ(check_each_ran_once(), 0);
}

TEST_F(Crowd, NoneIsLostOrRunTwiceAcrossAKill) {
  start();
  std::mutex mutex;
  std::set<std::string> acknowledged;
  at_once([&](const std::vector<std::string>& names) {
    for (const std::string& name : names) {
      if (!acknowledges(name)) return;
      const std::lock_guard lock(mutex);
      acknowledged.insert(name);
      if (acknowledged.size() == client_count * jobs_per_client / 2) stop(SIGKILL);
    }
  });
  start();
  std::set<std::string> queued;
  for (const auto& job : ask("jobs")) queued.emplace(job.at("name").as_string());
  EXPECT_TRUE(std::ranges::includes(queued, acknowledged));
  at_once([&](const std::vector<std::string>& names) {
    for (const std::string& name : names) EXPECT_TRUE(queued.contains(name) || acknowledges(name));
  });
  // Four partitions serve class C.
  EXPECT_LE(check_each_ran_once(), 4);
}

}  // namespace
}  // namespace vse::test
