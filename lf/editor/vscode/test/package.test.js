// What `npm run build` has packed.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { test } = require("node:test");

test("a directive does not look like a line comment, which Ctrl+/ would strip", () => {
  const { lineComment } = require("../language-configuration.json").comments;
  for (const line of ["%total N (p N).", "%{ a block }%", "%."]) assert.ok(!line.startsWith(lineComment), line);
  assert.ok("% a comment".startsWith(lineComment));
});

test("the package has the notices of the code that it bundles", () => {
  assert.ok(fs.readFileSync("lfkit.vsix").includes("extension/dist/ThirdPartyNotices.txt"));
  const notices = fs.readFileSync("dist/ThirdPartyNotices.txt", "utf8");
  for (const name of ["vscode-languageclient", "vscode-jsonrpc", "semver", "minimatch"]) {
    const section = notices.split("\n## ").find((each) => each.startsWith(`${name} `));
    assert.match(section, /Copyright/);
  }
});
