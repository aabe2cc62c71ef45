// Bundles the client and packs lfkit.vsix.
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";

// The licence of each package that has code in the bundle. One without a licence stops the build.
function notices(inputs) {
  const folders = inputs.flatMap((path) => path.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []);
  const sections = [...new Set(folders)].sort().map((folder) => {
    const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|thirdpartynotices)/i.test(file));
    if (!files.length) throw new Error(`${name} has no licence file`);
    return [`## ${name} ${version}`, ...files.map((file) => readFileSync(`${folder}/${file}`, "utf8").trim())];
  });
  return ["This extension includes the following packages.", ...sections.flat()].join("\n\n") + "\n";
}

const { metafile } = await build({
  entryPoints: ["src/extension.js"],
  outfile: "dist/extension.js",
  bundle: true,
  minify: true,
  platform: "node",
  target: "node18",
  external: ["vscode"],
  metafile: true,
});
writeFileSync("dist/ThirdPartyNotices.txt", notices(Object.keys(metafile.inputs)));
copyFileSync("../../../LICENSE", "LICENSE");
try {
  await createVSIX({ packagePath: "lfkit.vsix", dependencies: false, allowMissingRepository: true });
} finally {
  rmSync("LICENSE");
}
