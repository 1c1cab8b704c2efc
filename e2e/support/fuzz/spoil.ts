import fc from "fast-check";
import { asHeader, BAD_HEADERS, badJson, badText, brokenEscape, Raw } from "./values";

/** The path of every value inside a value. */
function spotsIn(value, path = []) {
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, item]) => {
    const here = [...path, Array.isArray(value) ? Number(key) : key];
    return [here, ...spotsIn(item, here)];
  });
}

function changed(value, [key, ...rest], change) {
  if (key === undefined) return change(value);
  const copy = typeof key === "number" ? [...(value ?? [])] : { ...value };
  return Object.assign(copy, { [key]: changed(copy[key], rest, change) });
}

const brief = (value) =>
  (JSON.stringify(value) ?? "nothing").replace(
    /^(.{60}).{30,}(.{20})$/s,
    (all, head, tail) => `${head}…${tail} (${all.length})`,
  );
const edit = (words, change) => ({ words, change });
const replacing = (values) => values.map((value) => edit(`is ${brief(value)}`, () => value));

/** A value that is nearly right gets further than one that is all wrong. */
const nearMiss = fc.oneof(
  badText.map((text) => edit(`ends in ${brief(text)}`, (old) => `${old ?? ""}${text}`)),
  badText.map((text) =>
    edit(`has ${brief(text)} in it`, (old) => String(old ?? "").replace(/^.?/, (first) => first + text)),
  ),
  fc.constantFrom(
    edit("is cut short", (old) => String(old ?? "").slice(0, -2)),
    edit("is repeated", (old) => [old ?? "a", old ?? "a"]),
    edit("is repeated 300 times", (old) =>
      Array(300)
        .fill(old ?? "a")
        .flat(),
    ),
    edit("is left out", () => undefined),
  ),
);

/**
 * Ways to spoil one thing in a valid call. `call.spots` adds fields that it could have, and `secrets` are put where they
 * do not belong.
 */
export function spoilersOf(call, secrets) {
  const text = fc.oneof(
    { weight: 5, arbitrary: replacing(badText) },
    { weight: 4, arbitrary: nearMiss },
    replacing(fc.constantFrom(...secrets)),
  );
  const encoded = fc.oneof({ weight: 9, arbitrary: text }, replacing(brokenEscape));
  const json = fc.oneof(text, replacing(badJson));
  const at = (spots, edits) =>
    fc.tuple(fc.constantFrom(...spots), edits).map(([spot, { words, change }]) => ({
      spoil: (valid) => changed(valid, spot, change),
      toString: () => `${spot.join(".")} ${words}`,
    }));
  const part = (
    name,
    weight,
    edits,
    spots = [...spotsIn(call[name], [name]), ...(call.spots ?? []).filter(([first]) => first === name)],
  ) => (spots.length > 0 ? [{ weight, arbitrary: at(spots, edits) }] : []);

  const header = fc
    .constantFrom(...Object.keys(BAD_HEADERS))
    .chain((name) =>
      at(
        [["headers", name]],
        fc.oneof(
          replacing(fc.constantFrom(...BAD_HEADERS[name])),
          name === "transfer-encoding" ? replacing(fc.constant("chunked")) : text,
        ),
      ),
    );
  const bytes = fc.constantFrom(
    edit("are cut short", () => (body) => body.subarray(0, -3)),
    edit("are none", () => () => Buffer.alloc(0)),
    edit("are not UTF-8", () => (body) => Buffer.concat([body, Buffer.of(0xff)])),
    edit("are over 1 MB", () => (body) => Buffer.concat([body, Buffer.alloc(1024 * 1024, " ")])),
  );
  const hasBody = call.json ?? call.form;
  return fc.oneof(
    ...part("params", 3, encoded),
    ...part("query", 8, encoded),
    ...part("form", 10, encoded),
    ...part("json", 14, json),
    ...part("cookies", 1, encoded),
    { weight: 2, arbitrary: header },
    ...part("json", 1, replacing(badJson), call.json ? [["json"]] : []),
    ...part("bytes", 1, bytes, hasBody ? [["bytes"]] : []),
    ...part(
      "query",
      1,
      encoded,
      (call.strays ?? []).map((name) => [call.form ? "form" : "query", name]),
    ),
    at([["method"]], replacing(fc.constantFrom("HEAD", "OPTIONS", "PUT", "PURGE"))),
  );
}

function toJson(value) {
  if (value instanceof Raw) return value.text;
  if (Array.isArray(value)) return `[${value.map(toJson)}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value ?? null);
  return `{${present(value).map(([name, item]) => `${JSON.stringify(name)}:${toJson(item)}`)}}`;
}

const present = (object) => Object.entries(object ?? {}).filter(([, value]) => value !== undefined);

function escaped(value) {
  if (value instanceof Raw) return value.text;
  const text = String(value ?? "");
  return text.isWellFormed() ? encodeURIComponent(text) : `${encodeURIComponent(text.toWellFormed())}%ED%A0%80`;
}

const pairs = (object, separator) =>
  present(object)
    .flatMap(([name, value]) => [value].flat().map((item) => `${name}=${escaped(item)}`))
    .join(separator);

/** A call as it goes on the wire. */
export function toWire({ method, origin, path, params, query, headers, cookies, json, form, bytes = (same) => same }) {
  const [type, text] = form
    ? ["application/x-www-form-urlencoded", pairs(form, "&")]
    : json === undefined
      ? []
      : ["application/json", toJson(json)];
  const body = text === undefined ? undefined : bytes(Buffer.from(text));
  const all = {
    host: new URL(origin).host,
    "content-type": type,
    cookie: pairs(cookies, "; ") || undefined,
    ...headers,
  };
  if (body && !all["transfer-encoding"]) all["content-length"] = body.length;
  return {
    method,
    path: path.replace(/\{(\w+)\}/g, (_, name) => escaped(params[name])) + pairs(query, "&").replace(/^./, "?$&"),
    headers: Object.fromEntries(present(all).map(([name, value]) => [name, asHeader(String(value))])),
    body,
  };
}

const CALLED = ["webhook_url", "backchannel_logout_uri", "issuer"];

/** Whether a call gives logi a URL to look up or fetch that is not at one of `origins`. */
export function leadsElsewhere(value, origins) {
  if (typeof value !== "object" || value === null) return false;
  return Object.entries(value).some(([name, item]) => {
    const url = CALLED.includes(name) && typeof item === "string" && URL.parse(item.trim());
    return url?.host ? !origins.includes(url.origin) : leadsElsewhere(item, origins);
  });
}
