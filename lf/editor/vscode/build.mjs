// Bundles the client and packs lfkit.vsix.
import { copyFileSync, rmSync } from "node:fs";
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";

await build({
  entryPoints: ["src/extension.js"],
  outfile: "dist/extension.js",
  bundle: true,
  minify: true,
  platform: "node",
  target: "node18",
  external: ["vscode"],
});
copyFileSync("../../../LICENSE", "LICENSE");
try {
  await createVSIX({ packagePath: "lfkit.vsix", dependencies: false, allowMissingRepository: true });
} finally {
  rmSync("LICENSE");
}
