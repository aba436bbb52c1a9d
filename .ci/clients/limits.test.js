// The real binaries, given the worst input at and past each limit, must keep to their memory.
import assert from "node:assert/strict";
import { env } from "node:process";
import { test } from "node:test";
import { crc32, deflateSync } from "node:zlib";
import { Instance, event, memoryOf } from "../../bench/runtime.js";

const MB = 1 << 20;

const list = (item, count) => `[${Array(count).fill(item)}]`;

function upload(parts) {
  const head = '--b\r\nContent-Disposition: form-data; name="media"; filename="a"\r\n\r\n';
  return [Buffer.concat([Buffer.from(head), ...parts, Buffer.from("\r\n--b--\r\n")]), "multipart/form-data; boundary=b"];
}

/** All grey, with its colour at half size as a phone has it. Each code in it is one zero bit. */
function jpeg(width, height, isProgressive) {
  const segment = (marker, bytes) => Buffer.from([0xff, marker, 0, bytes.length + 2, ...bytes]);
  const codes = (kind) => segment(0xc4, [kind, 1, ...Array(16).fill(0)]);
  const size = [height >> 8, height & 255, width >> 8, width & 255];
  return upload([
    Buffer.from([0xff, 0xd8]),
    segment(0xdb, [0, ...Array(64).fill(1)]),
    segment(isProgressive ? 0xc2 : 0xc0, [8, ...size, 3, 1, 0x22, 0, 2, 0x11, 0, 3, 0x11, 0]),
    codes(0x00),
    codes(0x10),
    segment(0xda, [3, 1, 0, 2, 0, 3, 0, 0, isProgressive ? 0 : 63, 0]),
    Buffer.alloc(Math.ceil((((width * height) / 256) * 6 * (isProgressive ? 1 : 2)) / 8)),
    Buffer.from([0xff, 0xd9]),
  ]);
}

/** With `rows` of its pixels, all transparent. */
function png(width, height, rows) {
  const chunk = (type, data) => {
    const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
    bytes.writeUInt32BE(data.length);
    bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
    return bytes;
  };
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 6, 0, 0, 0]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  const pixels = deflateSync(Buffer.alloc((1 + 4 * width) * rows));
  return upload([Buffer.from("89504e470d0a1a0a", "hex"), chunk("IHDR", header), chunk("IDAT", pixels), chunk("IEND", Buffer.alloc(0))]);
}

const response = (more) => `{"ticket":"DEMO-1002","code":"PWR01","facilities":["Electric"],"action":"DELAYED",${more}}`;
const nests = list('{"a":{"a":{"a":{"a":{"a":{"a":{"a":{"a":{"a":0}}}}}}}}}', 9990);
const report = "POST /open311/v2/requests.json?service_code=general&address_id=1";

const cases = {
  "single-response": ["locate", "POST /response", [
    [[" ".repeat(MB + 1)], 413, "at most 1048576 bytes"],
    [["[".repeat(MB)], 409, "nested more than 24"],
    [[list(0, 500_000)], 409, "at most 100000 values"],
    [[response(`"references":${list('{"value":"https://example.org"}', 30_000)}`)], 409, "at most 20 items"],
    [[response(`"locatedWkt":"${"GEOMETRYCOLLECTION(".repeat(6000)}"`)], 409, "5 brackets deep"],
    [[response(`"locatedWkt":"LINESTRING(${"1 1,".repeat(200_000)}1 1)"`)], 409, "at most 128000"],
  ]],
  "batch-response": ["locate", "POST /2025/response/batch", [
    [[" ".repeat(4 * MB + 1)], 413, "at most 4194304 bytes"],
    [[`{"responses":${list('{"a":0}', 500_000)}}`], 400, "at most 100000 values"],
    [[`{"responses":${list("{}", 1001)}}`], 413, "at most 1000 entries"],
    [[`{"responses":[${response(`"geometry":{"geoJson":${nests}}`)}]}`], 207, "at most 128000"],
  ]],
  "repair-create": ["repairs", "POST /v1/repairs", [
    [[`{"workOrders":${list('{"sorCode":"1"}', 45_000)}}`], 400, "at most 20 items"],
    [[`{"contact":${nests}}`], 400, "contact must be an object"],
  ]],
  "offender-search": ["registry", "POST /nsopw-api/v1.0/query", [
    [[`{"jurisdictions":${list('"DC"', 40_000)},"zips":${list('"20001"', 40_000)}}`], 422, '"statusCode":113'],
    [[`{"zips":${nests}}`], 422, '"statusCode":100'],
  ]],
  "issue-create": ["issues", report, [
    [["a&".repeat(500_000), "application/x-www-form-urlencoded"], 413, "at most 1000 parameters"],
    [png(60_000, 60_000, 1), 400, "25 megapixels"],
    [png(5000, 5001, 1), 400, "25 megapixels"],
    [png(5000, 5000, 5000), 201, "media_url"],
    [jpeg(8000, 8000, false), 201, "media_url"],
    [jpeg(8192, 6496, true), 201, "media_url"],
    [jpeg(8000, 8000, true), 400, "megapixels"],
  ]],
  "locate-api": ["locate", "POST /manage/locate/tickets", [
    [[`{"memberList":${list('{"memberId":"A"}', 45_000)}}`], 400, "at most 1000 items"],
    [[`{"geometry":${nests}}`], 400, "header is required"],
  ]],
};

for (const [name, [service, line, inputs]] of Object.entries(cases)) {
  test(`${name} answers the worst input within its ${memoryOf(name)} MB`, async (t) => {
    const environment = { AWS_ENDPOINT_URL_DYNAMODB: env.CIVICLINE_STORE, PHOTO_FOLDER: env.CIVICLINE_PHOTOS };
    const instance = await Instance.of([`${env.CIVICLINE_BINARIES}/${name}`], environment);
    t.after(() => instance.stop());
    for (const [body, status, message] of inputs) {
      const reply = await instance.invoke(event(line, `demo-${service}-staff`, ...body));
      assert.deepEqual([reply.statusCode, reply.body.includes(message)], [status, true], reply.body.slice(-300));
    }
    t.diagnostic(`peak ${instance.peak.toFixed(0)} MB`);
    assert.ok(instance.peak < memoryOf(name));
  });
}
