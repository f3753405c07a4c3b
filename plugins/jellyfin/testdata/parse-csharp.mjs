// Prints the syntax errors in C# files: node parse-csharp.mjs PACKAGE_JSON FILE...
// PACKAGE_JSON is that of the folder where tree-sitter is installed.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { argv } from "node:process";

const [packageJSON, ...files] = argv.slice(2);
const require = createRequire(packageJSON);
const { Language, Parser } = require("web-tree-sitter");

await Parser.init();
const parser = new Parser().setLanguage(await Language.load(require.resolve("tree-sitter-c-sharp/tree-sitter-c_sharp.wasm")));

for (const file of files) {
  let node = parser.parse(readFileSync(file, "utf8")).rootNode;
  if (!node.hasError) continue;
  for (let inner = node; inner; inner = inner.children.find((child) => child.hasError)) node = inner;
  console.log(`${file}:${node.startPosition.row + 1}: ${node}`);
}
