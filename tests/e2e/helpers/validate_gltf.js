// Reads a .glb from standard input, and prints the issues that Khronos's validator finds.
const file = new Uint8Array(require("fs").readFileSync(0));
require("gltf-validator")
  .validateBytes(file, { maxIssues: 0 })
  .then((report) => console.log(JSON.stringify(report.issues.messages.filter((m) => !m.severity))));
