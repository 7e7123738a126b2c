#include <random>

#include "daemon/system/spool/job_index.h"
#include "tests/support/system/system_rig.h"
#include "tests/support/tapes.h"

namespace vse::test {
namespace {

using daemon::Job;
using daemon::JobNumber;
using LargeSpool = SystemRig;
using CancelledJob = SystemRig;

TEST(JobIndex, AgreesWithASearchOfAllJobs) {
  std::mt19937 random(15);
  const std::array<std::shared_ptr<daemon::Batch>, 4> batches{
      nullptr, nullptr, std::make_shared<daemon::Batch>(), std::make_shared<daemon::Batch>()};
  std::map<JobNumber, Job> jobs;
  daemon::JobIndex index;
  const auto first_of = [&](const auto& takes, const auto& rank) {
    const Job* best = nullptr;
    for (const auto& [number, job] : jobs) {
      if (takes(job) && (best == nullptr || rank(job) < rank(*best))) best = &job;
    }
    return best != nullptr ? best->number : 0;
  };
  for (std::uint64_t sequence = 1; sequence < 2000; ++sequence) {
    const auto number = static_cast<JobNumber>(1 + random() % 30);
    if (const auto old = jobs.extract(number)) index.remove(old.mapped());
    Job job{.number = number,
            .sequence = sequence,
            .queue = {std::string(1, "AB"[random() % 2]), "AB"[random() % 2],
                      static_cast<unsigned>(random() % 10),
                      static_cast<jcl::Disposition>("DDH"[random() % 3])},
            .deck = {.id = random() % 3},
            .batch = batches.at(random() % 4),
            .running = random() % 5 == 0};
    if (random() % 4 != 0) index.add(jobs[number] = job);

    ASSERT_EQ(
        index.first_of_class('A'),
        first_of(
            [](const Job& each) {
              return each.is_waiting() && !each.batch && each.queue.queue_class == 'A';
            },
            [](const Job& each) { return std::pair(9 - each.queue.priority, each.sequence); }));
    ASSERT_EQ(
        index.first_in_batches([&](const auto* batch) { return batch == batches[2].get(); }),
        first_of([&](const Job& each) { return each.is_waiting() && each.batch == batches[3]; },
                 [](const Job& each) { return each.sequence; }));
    ASSERT_EQ(index.newest_named("B"),
              first_of([](const Job& each) { return each.queue.name == "B"; },
                       [](const Job& each) { return ~each.sequence; }));
    JobNumber free = number + 1;
    while (jobs.contains(free)) ++free;
    ASSERT_EQ(index.free_number_after(number), free);
  }
}

TEST(JobIndex, NumbersGoRoundAndRunOut) {
  daemon::JobIndex index;
  for (JobNumber number = 1; number <= daemon::job_number_max; ++number)
    index.add({.number = number, .sequence = number, .deck = {.id = 1}, .running = true});
  EXPECT_EQ(index.free_number_after(9), 0);
  index.remove({.number = 7, .sequence = 7, .deck = {.id = 1}, .running = true});
  EXPECT_EQ(index.free_number_after(9), 7);
  EXPECT_EQ(index.free_number_after(daemon::job_number_max), 7);
}

TEST_F(LargeSpool, ADeckOfManyJobsTakesFewWritesAndSurvivesACrash) {
  std::string deck;
  for (int count = 0; count < 450; ++count) deck += "* $$ JOB JNM=H,DISP=H\n* $$ EOJ\n";
  const std::size_t before = files_->changes();
  submit(deck);
  EXPECT_LT(files_->changes() - before, 20);
  lose_power();
  EXPECT_EQ(system().spool().jobs().size(), 450);
  EXPECT_THAT(command("L RDR,H,450"), HasSubstr("1 ENTRY"));
  EXPECT_THAT(command("L RDR,449"), HasSubstr("1 ENTRY"));
  EXPECT_THAT(command("L RDR,H"), HasSubstr("448 ENTRIES"));
}

TEST_F(LargeSpool, AnIdlePartitionTakesADecksFirstJobFirst) {
  await_end(submit("* $$ JOB JNM=LOW,PRI=1\n* $$ EOJ\n* $$ JOB JNM=HIGH,PRI=9\n* $$ EOJ\n") + 1);
  EXPECT_EQ(system().spool().events_after(0).at(0).name, "LOW");
}

TEST_F(LargeSpool, EachLstEntryWritesAsMuchAsTheFirst) {
  const auto bytes_for = [&](int entries) {
    std::string cards;
    while (entries-- > 0) cards += "* $$ LST CLASS=A\n" + probe("RC 0");
    const std::size_t before = content_of(*files_, "/vse/spool/queue").size();
    run_job(cards);
    return content_of(*files_, "/vse/spool/queue").size() - before;
  };
  const std::size_t few = bytes_for(10);
  EXPECT_LT(bytes_for(100), 11 * few);
}

TEST_F(LargeSpool, WhatARunningJobHasQueuedSurvivesChangesAndACrash) {
  const auto number =
      submit("// JOB BUSY\n* $$ LST JNM=FIRST\n" + probe("SAY FIRST") +
             "* $$ LST JNM=SECOND\n* $$ PUN DISP=I,CLASS=Z\n" + probe("PUNCH") +
             "// JOB MADE\n/*\n// PAUSE\n* $$ LST JNM=THIRD\n* $$ PUN\n// PAUSE\n/&\n");
  await_question();
  EXPECT_THAT(command("L LST,BUSY"), HasSubstr("1 ENTRY"));
  command("0");
  await_question();
  for (int start = 0; start < 2; ++start) {
    lose_power();
    Texts names;
    for (const daemon::Output& output : job(number).outputs) names.push_back(output.queue.name);
    EXPECT_EQ(names, (Texts{"FIRST", "SECOND"}));
    EXPECT_EQ(job(number).generated, std::vector{number + 1});
    EXPECT_THAT(must(call("GET", "jobs/BUSY/listing")), HasSubstr("=> FIRST"));
  }
}

TEST_F(LargeSpool, ARunOfStandardLabelsIsStoredOnceEvenByAJobThatIsCancelled) {
  std::string cards = "// OPTION STDLABEL=ADD\n";
  for (int count = 0; count < 200; ++count)
    cards += fmt::format("// DLBL F{0},'FILE.{0}'\n", count);
  const std::size_t before = files_->changes();
  cancelled_job(cards + "// DLBL ,\n");
  EXPECT_LT(files_->changes() - before, 30);
  lose_power();
  EXPECT_EQ(run_job(probe("LABEL F0 LABEL F199")).said(), (Texts{"FILE.0", "FILE.199"}));
}

TEST_F(CancelledJob, ShowsNoReturnCodeOfZero) {
  const RunResult ran = run_job(probe("RC 0") + probe("ABEND"));
  EXPECT_THAT(ran.listing, HasSubstr("EOJ TEST      MAX.RETURN CODE=NONE, CANCELED"));
  EXPECT_THAT(ran.log, HasSubstr("COMPLETED FOR TEST 00001, RC=NONE, CANCELED"));
  EXPECT_THAT(ran.log + ran.listing, Not(HasSubstr("=0000")));
  EXPECT_THAT(must(call("GET", "jobs/1")), HasSubstr(R"("result":"RC=NONE, CANCELED")"));
}

TEST_F(CancelledJob, KeepsAHigherCodeAndDoesNotMarkTheNextJob) {
  const RunResult ran = run("* $$ JOB JNM=TWO\n// JOB A\n" + probe("RC 8") + "// CANCEL\n/&\n" +
                            "// JOB B\n" + probe("RC 0") + "/&\n* $$ EOJ\n");
  EXPECT_THAT(ran.listing, HasSubstr("EOJ A         MAX.RETURN CODE=0008, CANCELED"));
  EXPECT_THAT(ran.listing, HasSubstr("EOJ B         MAX.RETURN CODE=0000   "));
  EXPECT_THAT(ran.log, HasSubstr("RC=0008, CANCELED"));
}

}  // namespace
}  // namespace vse::test
