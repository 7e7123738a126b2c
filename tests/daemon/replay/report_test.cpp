#include "tests/daemon/replay/case_rig.h"

namespace vse::test {
namespace {

const std::string hostile = "<img src=x onerror=alert(1)>]]>&amp;</pre>\"";

class Reports : public CaseRig {
 protected:
  Reports() {
    write("all/good/a.jcl", "// JOB A\n// EXEC IEFBR14\n/&\n");
    write("all/<b>&\x01/a.jcl", load_job("A001 PLAIN\n"));
    ok("vse replay all --record");
    write("all/<b>&\x01/a.jcl", load_job("A001 " + hostile + "\n"));
    fails("vse replay all --junit r.xml --html r.html");
  }
};

TEST_F(Reports, TheXmlIsWellFormedAndKeepsText) {
  const auto value = [&](const std::string& path) {
    return ok("xmllint --xpath 'string(" + path + ")' r.xml");
  };
  EXPECT_EQ(value("//testsuite/@tests") + value("//testsuite/@failures"), "2\n1\n");
  EXPECT_EQ(value("//testcase[failure]/@name"), "<b>&.\n");
  EXPECT_THAT(value("//failure"), HasSubstr(hostile));
}

// The page allows no script, so the probe goes into a copy without that rule.
TEST_F(Reports, InABrowserTextStaysTextAndDifferencesStandSideBySide) {
  write("probe", R"(<script>
    const box = (selector) => document.querySelector(selector).getBoundingClientRect();
    const [old, now] = [box('td.expected'), box('td.actual')];
    const mark = box('svg .writes.differs rect'), picture = box('svg');
    document.body.textContent = JSON.stringify({
      foreign: document.querySelectorAll('img, summary b b, [src], link').length,
      beside: old.top == now.top && old.right <= now.left && now.width > 200,
      drawn: mark.width > 0 && mark.right < picture.right && mark.bottom < picture.bottom,
      fits: document.documentElement.scrollWidth <= innerWidth,
      open: [...document.querySelectorAll('.case')].map((each) => each.open),
      text: document.querySelector('td.actual').innerText.includes('<img src=x onerror=alert(1)>]]>&amp;</pre>')});
  </script>)");
  EXPECT_THAT(
      ok("grep -v Content-Security-Policy r.html | cat - probe > probed.html && "
         "HOME=$PWD timeout 120 chromium --headless --no-sandbox --disable-gpu "
         "--disable-background-networking "
         "--user-data-dir=profile --window-size=1000,800 --dump-dom \"file://$PWD/probed.html\" "
         "2>/dev/null | tail -1"),
      HasSubstr(
          R"({"foreign":0,"beside":true,"drawn":true,"fits":true,"open":[true,false],"text":true})"));
}

}  // namespace
}  // namespace vse::test
