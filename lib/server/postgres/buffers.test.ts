import { expect, test } from "vitest";
import { buffersFor } from "./buffers";

const GIGABYTE = 1024 ** 3;
const AS_MADE = "max_connections = 100\nshared_buffers = 128MB\t\t\t# min 128kB\n#shared_buffers = 1GB\n";

test.each([
  [0.5, "128MB"],
  [4, "512MB"],
  [256, "2048MB"],
])("a machine with %s GB gives the database %s of buffers", (gigabytes, size) => {
  expect(buffersFor(gigabytes * GIGABYTE, AS_MADE)).toEqual([`shared_buffers=${size}`]);
});

test.each(["shared_buffers = '64MB'", "  Shared_Buffers 4GB # ours", "shared_buffers = 128MB", "include 'ours.conf'"])(
  "a size that the operator has set stays: %s",
  (line) => {
    expect(buffersFor(16 * GIGABYTE, `${AS_MADE}${line}\n`)).toEqual([]);
  },
);
