#include <sys/resource.h>

#include <csignal>
#include <filesystem>
#include <fstream>
#include <thread>

#include "tests/support/system/daemon_rig.h"

namespace vse::test {
namespace {

constexpr std::size_t crowd_size = 1000;
const std::string paused_job = "// JOB P\n// PAUSE\n/&\n";

class ConcurrentConnections : public DaemonRig {
 protected:
  void SetUp() override {
    rlimit limit{};
    ::getrlimit(RLIMIT_NOFILE, &limit);
    if (limit.rlim_max < 4096) GTEST_SKIP() << "the hard limit on open files is below 4096";
    limit.rlim_cur = limit.rlim_max;
    ::setrlimit(RLIMIT_NOFILE, &limit);
  }

  // The daemon has to raise its own soft limit.
  void start_roomy(const std::string& script = "") {
    configure("s/connections: 256/connections: 1100/;" + script);
    start("", "ulimit -Sn 256");
    sh("vse jobs");
    threads_at_start_ = thread_count();
  }

  Peer api() { return Peer::connect(folder_ / "sys/vsed.sock"); }

  std::size_t thread_count() const {
    std::ifstream status(fmt::format("/proc/{}/status", daemon_id()));
    std::size_t count = 0;
    for (std::string word; status >> word;) {
      if (word == "Threads:") status >> count;
    }
    return count;
  }

  std::size_t descriptor_count() const {
    return std::distance(
        std::filesystem::directory_iterator(fmt::format("/proc/{}/fd", daemon_id())), {});
  }

  static bool eventually(const std::function<bool()>& holds) {
    for (int tries = 0; tries < 6000 && !holds(); ++tries)
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
    return holds();
  }

  // The clients stay connected until the test ends or clears `peers_`.
  void expect_no_threads_for(const std::function<Peer(std::size_t)>& connect) {
    while (peers_.size() < crowd_size) peers_.push_back(connect(peers_.size()));
    ASSERT_TRUE(eventually([&] { return descriptor_count() > crowd_size; }));
    sh("vse jobs");
    EXPECT_TRUE(eventually([&] { return thread_count() <= threads_at_start_; })) << thread_count();
    EXPECT_GT(descriptor_count(), crowd_size);
  }

  std::vector<Peer> peers_;
  std::size_t threads_at_start_ = 0;
};

TEST_F(ConcurrentConnections, SilentReadersCostNoThreads) {
  start_roomy();
  expect_no_threads_for([&](std::size_t index) {
    Peer peer = Peer::connect(reader_port_);
    if (index % 2 == 1) peer.send("// JOB HALF\n");
    return peer;
  });
  EXPECT_THAT(send_deck("// JOB A\n/&\n"), HasSubstr("EOJ A"));
}

TEST_F(ConcurrentConnections, IdleHttpClientsCostNoThreads) {
  start_roomy();
  const std::vector<std::string> openings{
      "", "GET /v1/jobs HTTP/1.1\r\nHost: v\r\n\r\n", "GET /v1/jobs HTTP/1.1\r\nHo",
      "POST /v1/jobs HTTP/1.1\r\nHost: v\r\nContent-Length: 99\r\n\r\n// JOB"};
  expect_no_threads_for([&](std::size_t index) {
    Peer peer = api();
    peer.send(openings[index % openings.size()]);
    return peer;
  });
  peers_[2].send("st: v\r\n\r\n");
  EXPECT_EQ(peers_[2].read_line(), "HTTP/1.1 200 OK\r\n");
}

TEST_F(ConcurrentConnections, AttachedConsolesCostNoThreadsAndAllSeeANewLine) {
  start_roomy();
  expect_no_threads_for([&](std::size_t) {
    Peer peer = Peer::connect(console_port_);
    peer.send("\xFF\xFB\x28\xFF\xFA\x28\x02\x07IBM-3278-2\xFF\xF0\xFF\xFA\x28\x03\x07\xFF\xF0");
    peer.read_through("\xFF\xEF");
    return peer;
  });
  sh("vse command D T");
  const std::string time_in_ebcdic = "\xE3\xC9\xD4\xC5";
  for (Peer& peer : peers_)
    ASSERT_TRUE(peer.read_through(time_in_ebcdic).ends_with(time_in_ebcdic));
}

TEST_F(ConcurrentConnections, UnfinishedTlsHandshakesCostNoThreads) {
  sh("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost "
     "-addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem");
  start_roomy("s|^network:|&\\n  certificate: ../cert.pem\\n  private_key: ../key.pem|");
  expect_no_threads_for([&](std::size_t index) {
    Peer peer = Peer::connect(index % 2 == 0 ? reader_port_ : console_port_);
    if (index % 3 != 0) peer.send("\x16\x03\x01\x02");
    return peer;
  });
  EXPECT_THAT(sh(fmt::format(
                  "printf '// JOB A\\n/&\\n' | socat -t 60 - OPENSSL:127.0.0.1:{},cafile=cert.pem",
                  reader_port_)),
              HasSubstr("EOJ A"));
}

TEST_F(ConcurrentConnections, WaitingClientsCostNoThreadsAndAllGetTheirAnswers) {
  start_roomy();
  write("deck", paused_job);
  sh("vse submit deck && until vse command REPLYID | grep -q READY; do :; done");
  const std::vector<std::pair<std::string, std::string>> waits{
      {"jobs/1?wait", R"("state":"ended")"},
      {"jobs/1/listing?wait", "EOJ P"},
      {"jobs/1/log?follow", "EOJ P"},
      {"events?wait", R"("name":"P")"},
      {"console?wait&after=999", ""}};
  expect_no_threads_for([&](std::size_t index) {
    Peer peer = api();
    peer.send(fmt::format("GET /v1/{} HTTP/1.1\r\nHost: v\r\nConnection: close\r\n\r\n",
                          waits[index % waits.size()].first));
    return peer;
  });
  sh("vse command 0 && vse output 1 --wait");
  for (std::size_t index = 0; index < crowd_size; ++index) {
    const std::string& expected = waits[index % waits.size()].second;
    if (expected.empty()) continue;
    ASSERT_THAT(peers_[index].read_to_end(), HasSubstr(expected));
  }
  // Those that still wait for console lines are dropped when they hang up.
  peers_.clear();
  EXPECT_TRUE(eventually([&] { return descriptor_count() < 100; }));
}

TEST_F(ConcurrentConnections, ReadersThatWaitForListingsCostNoThreads) {
  start_roomy();
  expect_no_threads_for([&](std::size_t) {
    Peer peer = Peer::connect(reader_port_);
    peer.send(paused_job);
    peer.end_sending();
    return peer;
  });
  sh("until vse jobs | grep -q '^ *1000 '; do :; done");
  EXPECT_EQ(stop(SIGTERM), 0);
  EXPECT_THAT(peers_.back().read_to_end(), HasSubstr("the system is stopping"));
}

TEST_F(ConcurrentConnections, StalledTransfersBlockNoOtherClientAndNoStop) {
  start();
  sh("seq -f %080g 40000 > cards && vse put cards BIG --volume SYSWK2 --record-size 80");
  for (int count = 0; count < 6; ++count) {
    peers_.push_back(api());
    peers_.back().send("GET /v1/files/BIG?record-size=80 HTTP/1.1\r\nHost: v\r\n\r\n");
    EXPECT_EQ(peers_.back().read_line(), "HTTP/1.1 200 OK\r\n");
    peers_.push_back(api());
    peers_.back().send("POST /v1/jobs HTTP/1.1\r\nHost: v\r\nContent-Length: 999999\r\n\r\n" +
                       sh("head -4000 cards"));
  }
  sh("vse get BIG --record-size 80 | cmp - cards");
  EXPECT_EQ(stop(SIGTERM), 0);
}

TEST_F(ConcurrentConnections, ALowLimitOnOpenFilesLowersTheLimitOnConnections) {
  start("", "ulimit -n 284");
  while (peers_.size() < 300) peers_.push_back(Peer::connect(reader_port_));
  EXPECT_THAT(peers_.back().read_line(), HasSubstr("20 connections are open"));
  write("deck", "// JOB A\n/&\n");
  EXPECT_THAT(sh("vse run deck"), HasSubstr("EOJ A"));
  EXPECT_EQ(stop(SIGTERM), 0);
  EXPECT_THAT(sh("cat vsed.log"), HasSubstr("284 open files allows 20 connections"));
}

}  // namespace
}  // namespace vse::test
