// Keeps one `lfkit lsp` running for the window.
const os = require("node:os");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");
const { INSTALL, Unavailable, findProgram, tryServer } = require("./program");

const DOCUMENTS = ["file", "untitled", "git"].map((scheme) => ({ scheme, language: "twelf" }));

class Server {
  #client;
  #output;
  #queue = Promise.resolve(); // so that two restarts do not leave two servers

  constructor(output) {
    this.#output = output;
  }

  restart() {
    this.#queue = this.#queue.then(() => this.#stop()).then(() => this.#start()).catch(explain);
    return this.#queue;
  }

  dispose() {
    return this.#queue.then(() => this.#stop());
  }

  async #start() {
    const settings = vscode.workspace.getConfiguration("lfkit");
    const folders = (vscode.workspace.isTrusted && vscode.workspace.workspaceFolders) || [];
    const command = findProgram({
      setting: settings.get("path"),
      folders: folders.map((folder) => folder.uri.fsPath),
      searchPath: process.env.PATH ?? "",
      home: os.homedir(),
    });
    const args = ["lsp", ...settings.get("arguments")];
    await tryServer(command, args);
    this.#output.appendLine(`Running ${command} ${args.join(" ")}`);
    const options = { documentSelector: DOCUMENTS, outputChannel: this.#output, middleware: { provideWorkspaceSymbols } };
    this.#client = new LanguageClient("lfkit", "lfkit", { command, args }, options);
    await this.#client.start();
  }

  async #stop() {
    const client = this.#client;
    this.#client = undefined;
    await client?.dispose().catch(() => {}); // a server that has crashed cannot be stopped
  }
}

// VS Code hides a symbol whose name does not match what was typed, so one found by its shape shows that too.
async function provideWorkspaceSymbols(query, token, next) {
  const symbols = await next(query, token);
  if (/[\s()[\]{}]/.test(query.trim())) symbols?.forEach((symbol) => (symbol.name += ` \u00b7 ${query.trim()}`));
  return symbols;
}

function explain(failure) {
  if (!(failure instanceof Unavailable)) return; // the client reports its own failures
  const actions = {
    "Copy Install Command": () => vscode.env.clipboard.writeText(INSTALL),
    "Open Settings": () => vscode.commands.executeCommand("workbench.action.openSettings", "lfkit."),
    "Try Again": () => vscode.commands.executeCommand("lfkit.restart"),
  };
  vscode.window.showErrorMessage(failure.message, ...Object.keys(actions)).then((choice) => actions[choice]?.());
}

let server;

function activate(context) {
  const output = vscode.window.createOutputChannel("lfkit");
  server = new Server(output);
  context.subscriptions.push(
    output,
    vscode.commands.registerCommand("lfkit.restart", () => server.restart()),
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restart()),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("lfkit") && server.restart()),
  );
  return server.restart();
}

module.exports = { activate, deactivate: () => server?.dispose() };
