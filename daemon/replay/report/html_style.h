#pragma once

#include <string_view>

namespace vse::daemon {

constexpr std::string_view report_style = R"(
:root { color-scheme: light dark; --page: #fff; --ink: #1c2128; --soft: #59636e; --rule: #d5dae0;
  --band: #f4f6f8; --good: #1a7f37; --bad: #c62828; --warn: #8a5a00; --mark: #2f5fa8;
  --old: #ffe9e7; --new: #e2f7e6; --old-mark: #ffb9b3; --new-mark: #a2e5b0; }
@media (prefers-color-scheme: dark) { :root { --page: #14181d; --ink: #e3e8ee; --soft: #9aa5b1;
  --rule: #39424c; --band: #1d232a; --good: #4cc267; --bad: #ff7b72; --warn: #e3b341;
  --mark: #7aa9f0; --old: #3a1e1e; --new: #17321f; --old-mark: #7a2e2b; --new-mark: #24623a; } }
body { font: 15px/1.45 system-ui, sans-serif; color: var(--ink); background: var(--page);
  max-width: 1280px; margin: 0 auto; padding: 20px 20px 60px; overflow-wrap: anywhere; }
h1 { font-size: 24px; margin: 0; }
h3 { font-size: 15px; margin: 22px 0 8px; }
.soft { color: var(--soft); font-weight: normal; }
.passed, .recorded { --tone: var(--good); }
.failed, .broken { --tone: var(--bad); }
.verdict { color: var(--tone); font-weight: 600; }
.glance { font-size: 18px; margin: 6px 0 2px; }
nav { display: flex; flex-wrap: wrap; gap: 4px; margin: 14px 0 22px; }
nav a { width: 22px; line-height: 22px; border-radius: 4px; background: var(--tone);
  color: var(--page); text-align: center; text-decoration: none; font-size: 13px; }
.case { border: 1px solid var(--rule); border-left: 4px solid var(--tone); border-radius: 5px;
  margin: 8px 0; padding: 8px 14px; }
summary { cursor: pointer; }
.case > summary .verdict { display: inline-block; width: 5.5em; }
.stood, .remark { color: var(--warn); }
.bad { color: var(--bad); font-weight: 600; }
.remark { margin: 6px 0; }
.wide { overflow-x: auto; }
table { border-collapse: collapse; }
th, td { text-align: left; vertical-align: top; padding: 3px 10px; }
thead th { color: var(--soft); font-weight: normal; font-size: 13px; }
tbody tr { border-top: 1px solid var(--rule); }
.steps { white-space: nowrap; }
.steps .job { background: var(--band); }
.number { text-align: right; font-variant-numeric: tabular-nums; }
.bar { width: 160px; }
.bar div { height: 10px; margin-top: 6px; min-width: 1px; background: var(--mark); }
.differences { width: 100%; min-width: 560px; table-layout: fixed; }
.differences col:first-child { width: 16%; }
.differences .about { background: var(--band); }
.differences td, pre, svg text { font: 13px/1.4 ui-monospace, 'DejaVu Sans Mono', monospace; }
.differences td { white-space: pre-wrap; }
.expected { background: var(--old); }
.actual { background: var(--new); }
mark { color: inherit; background: var(--old-mark); }
.actual mark { background: var(--new-mark); }
pre { background: var(--band); padding: 10px; overflow: auto; max-height: 70vh; }
svg text { fill: var(--ink); }
svg .band { fill: var(--band); }
svg .life { stroke: var(--rule); stroke-width: 2; }
svg .link { stroke: var(--soft); }
svg .differs { --mark: var(--bad); }
svg .file.differs text { fill: var(--bad); font-weight: bold; }
svg .reads rect, svg .writes rect { fill: var(--page); stroke: var(--mark); stroke-width: 1.5; }
svg .writes rect { fill: var(--mark); }
svg .reads text, svg .writes text { text-anchor: middle; font-size: 12px; fill: var(--mark); }
svg .writes text { fill: var(--page); font-weight: bold; }
)";

}  // namespace vse::daemon
