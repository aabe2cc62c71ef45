const assert = require("node:assert/strict");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { after, test } = require("node:test");
const { findProgram, tryServer } = require("../src/program");

const root = fs.mkdtempSync(path.join(os.tmpdir(), "lfkit-"));
after(() => fs.rmSync(root, { recursive: true }));

function program(name, script = "") {
  const file = path.join(root, name);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return file;
}

const inProject = program("project/.venv/bin/lfkit");
const onPath = program("bin/lfkit");
const inHome = program("home/.local/bin/lfkit");
const everywhere = {
  setting: "",
  folders: [path.join(root, "project")],
  searchPath: path.dirname(onPath),
  home: path.join(root, "home"),
};
const find = (changes) => findProgram({ ...everywhere, ...changes });

test("the workspace's environment comes first, then the PATH, then pipx's folder", () => {
  assert.equal(find({}), inProject);
  assert.equal(find({ folders: [] }), onPath);
  assert.equal(find({ folders: [], searchPath: "" }), inHome);
});

test("the setting may be absolute, a bare name, or relative to the home or the workspace", () => {
  assert.equal(find({ setting: inHome }), inHome);
  assert.equal(find({ setting: "lfkit" }), onPath);
  assert.equal(find({ setting: "~/.local/bin/lfkit" }), inHome);
  assert.equal(find({ setting: "${workspaceFolder}/.venv/bin/lfkit" }), inProject);
});

test("a wrong setting is reported, not passed over", () => {
  assert.throws(() => find({ setting: root }), /lfkit\.path .* not a program/);
});

test("with no program, the message says how to install one", () => {
  const relative = path.relative(".", path.dirname(onPath));
  assert.throws(() => find({ folders: [], searchPath: relative, home: root }), /pipx install/);
});

test("a server that refuses to start is quoted", async () => {
  await tryServer(program("good", "cat; exit 1"), ["lsp"]);
  const refusing = program("bare", "echo 'lfkit: error: needs pygls' >&2; exit 2");
  await assert.rejects(tryServer(refusing, ["lsp"]), /needs pygls/);
});
