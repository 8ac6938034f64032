// Starts `mezzo lsp` for Mezzo files.
const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const settings = workspace.getConfiguration("mezzo");
  const include = settings.get("include").map((folder) => `--include=${folder}`);
  const server = { command: settings.get("path"), args: ["lsp", ...include] };
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "mezzo" }));
  client = new LanguageClient("mezzo", "Mezzo", server, { documentSelector });
  return client.start();
};

exports.deactivate = () => client?.stop();
