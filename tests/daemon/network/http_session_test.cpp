#include <gmock/gmock.h>

#include <map>

#include "daemon/network/http/http.h"
#include "tests/support/scripted_connection.h"

namespace vse::test {
namespace {

using ::testing::AllOf;
using ::testing::ContainsRegex;
using ::testing::EndsWith;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::StartsWith;

// Writes ?bytes=N letters, or else the target and the body. With ?fail, it then fails.
Result<> echo(daemon::Request& request, daemon::Response& response) {
  const std::uint64_t count = TRY(request.number("bytes", 0, 1 << 20));
  for (std::uint64_t done = 0; done < count; done += 1000)
    TRY(response.write(std::string(1000, 'x')));
  if (count == 0)
    TRY(response.write(request.target() + '=' + TRY(read_until_past(request.body, 1 << 20))));
  return request.flag("fail") ? Error{Fault::damaged, "it broke"} : Result<>{};
}

Result<> refuse_nowhere(daemon::Request& request, daemon::Response& /*response*/) {
  return request.target() == "/nowhere" ? Error{Fault::bad_request, "no such path"} : Result<>{};
}

std::string answers_to(const std::string& requests, std::size_t piece_bytes = 1 << 16) {
  ScriptedConnection connection(requests, piece_bytes);
  return connection.run(*daemon::open_http_session(connection, refuse_nowhere, echo));
}

std::string head_for(const std::string& start, const std::string& fields = "") {
  return start + " HTTP/1.1\r\nHost: vse\r\n" + fields + "\r\n";
}

const std::string chunked = "Transfer-Encoding: chunked\r\n";
const std::string next_request = head_for("GET /next");

TEST(HttpSession, AShortAnswerHasItsLengthAndADate) {
  EXPECT_THAT(
      answers_to(head_for("GET /a")),
      AllOf(StartsWith("HTTP/1.1 200 OK\r\n"), EndsWith("Content-Length: 3\r\n\r\n/a="),
            ContainsRegex("Date: [A-Z][a-z]{2}, [0-9]{2} [A-Z][a-z]{2} [0-9]{4} [0-9:]{8} GMT")));
}

TEST(HttpSession, PipelinedRequestsAreAnsweredInOrderHoweverTheyAreSplit) {
  const std::string requests = head_for("PUT /a", "Content-Length: 3\r\n") + "ONE\r\n" +
                               head_for("PUT /b", chunked) +
                               "2\r\nTW\r\n1;x=y\r\nO\r\n0\r\nA: b\r\n\r\n" +
                               head_for("PUT /c", chunked) + "0\r\n\r\n" + next_request;
  for (const std::size_t piece_bytes : {1, 2, 3, 5, 1000}) {
    EXPECT_THAT(answers_to(requests, piece_bytes),
                ContainsRegex("/a=ONEHTTP.*/b=TWOHTTP.*/c=HTTP.*/next=$"))
        << piece_bytes;
  }
}

TEST(HttpSession, ConnectionCloseAndHttp10EndTheConnection) {
  for (const std::string& first :
       {head_for("GET /a", "Connection: Close\r\n"),
        std::string("GET /a HTTP/1.0\r\nConnection: keep-alive\r\n\r\n")}) {
    EXPECT_THAT(answers_to(first + next_request),
                AllOf(HasSubstr("Connection: close"), EndsWith("/a=")));
  }
}

TEST(HttpSession, AnAbsoluteTargetMeansItsPath) {
  EXPECT_THAT(answers_to(head_for("GET HTTP://other:80/a/b?c=d")), EndsWith("/a/b?c=d="));
}

TEST(HttpSession, AFaultyRequestGetsItsStatus) {
  const std::map<std::string, std::string> statuses{
      {"GET / HTTP/1.1\r\n\r\n", "400"},
      {head_for("GET /", "Host: again\r\n"), "400"},
      {"GET / HTTP/1.1\r\nHost: a b\r\n\r\n", "400"},
      {"GET / HTTP/1.1\r\nHost: a:b\r\n\r\n", "400"},
      {"GET / HTTP/1.1\r\nHost : a\r\n\r\n", "400"},
      {"GET / HTTP/1.1\r\nHost: [::1]:80\r\n\r\n", "200"},
      {"GET / HTTP/1.1\r\nHost", "400"},
      {head_for("GET v1/jobs"), "400"},
      {head_for("GET *"), "400"},
      {head_for("GET http:///a"), "400"},
      {head_for("GET http://user@vse/a"), "400"},
      {head_for("BREW /"), "501"},
      {head_for("GET /", "Expect: more\r\n"), "417"},
      {head_for("PUT /", "Content-Range: bytes 0-0/2\r\nContent-Length: 1\r\n") + "A", "400"},
      {head_for("PUT /", "Content-Encoding: gzip\r\n"), "415"},
      {head_for("PUT /", "If-None-Match: *\r\n"), "412"},
      {head_for("PUT /", "Content-Length: 9\r\n") + "SHORT", "400"},
      {head_for("GET /" + std::string(70'000, 'a')), "414"},
      {head_for("GET /", "A: " + std::string(70'000, 'a') + "\r\n"), "431"}};
  for (const auto& [request, status] : statuses) {
    EXPECT_THAT(answers_to(request, 500), StartsWith("HTTP/1.1 " + status))
        << request.substr(0, 80);
  }
}

TEST(HttpSession, NothingIsReadAfterARequestOfUnknownLength) {
  const std::map<std::string, std::string> statuses{
      {head_for("PUT /", chunked + "Content-Length: 5\r\n"), "400"},
      {head_for("PUT /", "Content-Length: 5\r\n" + chunked), "400"},
      {head_for("PUT /", "Content-Length: 5\r\nContent-Length: 6\r\n"), "400"},
      {head_for("PUT /", "Transfer-Encoding: gzip\r\n"), "400"},
      {head_for("PUT /", "Transfer-Encoding: chunked, gzip\r\n"), "400"},
      {head_for("PUT /", "Transfer-Encoding: gzip, chunked\r\n"), "501"},
      {head_for("PUT /", chunked) + "Z\r\n", "400"},
      {"PUT / HTTP/1.0\r\n" + chunked + "\r\n", "400"}};
  for (const auto& [request, status] : statuses) {
    EXPECT_THAT(answers_to(fmt::format("{}0\r\n\r\n{}", request, next_request)),
                AllOf(StartsWith("HTTP/1.1 " + status), HasSubstr("Connection: close"),
                      Not(HasSubstr("/next"))))
        << request;
  }
}

TEST(HttpSession, ContinueIsSentOnlyToHttp11AndForAGoodTarget) {
  const std::string fields = "Expect: 100-Continue\r\nContent-Length: 1\r\n";
  EXPECT_THAT(answers_to(head_for("PUT /a", fields) + 'A'),
              AllOf(StartsWith("HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 200"), EndsWith("/a=A")));
  EXPECT_THAT(answers_to(head_for("PUT /nowhere", fields)), StartsWith("HTTP/1.1 400"));
  EXPECT_THAT(answers_to("PUT /a HTTP/1.0\r\n" + fields + "\r\nA"), StartsWith("HTTP/1.1 200"));
}

TEST(HttpSession, HeadHasNoBodyAndNoWrongLength) {
  EXPECT_THAT(answers_to(head_for("HEAD /a")), EndsWith("Content-Length: 3\r\n\r\n"));
  EXPECT_THAT(answers_to(head_for("HEAD /a?fail")),
              AllOf(StartsWith("HTTP/1.1 500"), EndsWith("\r\n\r\n")));
  EXPECT_THAT(answers_to(head_for("HEAD /?bytes=200000") + next_request),
              HasSubstr("Content-Type: application/json\r\n\r\nHTTP/1.1 200"));
}

TEST(HttpSession, ALongAnswerThatFailsLacksItsLastChunk) {
  EXPECT_THAT(answers_to(head_for("GET /?bytes=200000")), EndsWith("x\r\n0\r\n\r\n"));
  EXPECT_THAT(answers_to(head_for("GET /?bytes=200000&fail") + next_request), EndsWith("x\r\n"));
}

TEST(HttpSession, AShortAnswerThatFailsBecomesTheError) {
  EXPECT_THAT(answers_to(head_for("GET /?bytes=1000&fail")),
              AllOf(StartsWith("HTTP/1.1 500"), EndsWith("\r\n\r\n{\"error\":\"it broke\"}\n")));
}

TEST(HttpSession, AClientThatAsksForTrailersGetsTheErrorInOne) {
  EXPECT_THAT(answers_to(head_for("GET /?bytes=1000&fail", "TE: gzip, Trailers\r\n")),
              EndsWith("x\r\n0\r\nVse-Error: {\"error\":\"it broke\"}\r\n\r\n"));
}

TEST(HttpSession, Http10GetsALongAnswerWholeOrNotAtAll) {
  EXPECT_THAT(answers_to("GET /?bytes=200000 HTTP/1.0\r\n\r\n"),
              EndsWith("Content-Length: 200000\r\n\r\n" + std::string(200'000, 'x')));
  EXPECT_THAT(answers_to("GET /?bytes=200000&fail HTTP/1.0\r\nTE: trailers\r\n\r\n"),
              AllOf(StartsWith("HTTP/1.1 500"), Not(HasSubstr("xx"))));
}

}  // namespace
}  // namespace vse::test
