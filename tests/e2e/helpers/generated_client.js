// @ts-check
// Calls kilnd through clients that were generated from openapi.json, and prints what came back.
// The arguments are kilnd's address, a wearable's text, and an id for it.
const { Api } = require("./api");

const [baseUrl, text, id] = process.argv.slice(2);

/** @typedef {import("./types").paths["/v1/bake"]["post"]["responses"][200]["content"]} BakeReplies */

/** This compiles only if every form of the reply has a type. @param {BakeReplies[keyof BakeReplies]} reply */
const heightOf = (reply) => reply.height;

/** @param {Blob} file @param {number} from @param {number} to */
const textOf = (file, from, to) => file.slice(from, to).text();

async function main() {
  const { v1 } = new Api({ baseUrl });
  const f = /** @type {File} */ (new Blob([text]));
  const outfit = { wearables: [{ asset_id: id }], resolution: /** @type {64} */ (64) };

  const report = await v1.inspect({ f });
  const upload = await v1.putAsset(id, { f });
  const asset = await v1.getAsset(id);
  const bake = await v1.bake(outfit);
  const agent = await v1.putAppearance(id, outfit);
  const portrait = await v1.render(outfit);
  const model = await v1.export(outfit);
  const refusal = await v1.bake({ sliders: { Heigth: 1 } }).catch((thrown) => thrown);
  return {
    format: report.data.format,
    upload: [upload.status, upload.data.size],
    asset: await asset.data.text(),
    bake: bake.data,
    height: heightOf(JSON.parse(JSON.stringify(bake.data))),
    agent: agent.data.agent_id,
    portrait: await textOf(portrait.data, 1, 4),
    model: await textOf(model.data, 0, 4),
    refusal: [refusal.status, refusal.error.code],
  };
}

// Node 18 does not end by itself after it has sent a form.
main().then((results) => process.stdout.write(JSON.stringify(results), () => process.exit()));
