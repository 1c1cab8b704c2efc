import { setFlagsFromString } from "node:v8";

/**
 * V8's defaults spend memory freely. Optimising Prisma's WebAssembly takes about 90 MB and gains little, since it
 * compiles each shape of query once; and the heap would grow to several times what is in use before a collection.
 */
export function holdMemoryDown(): void {
  for (const flag of ["--no-wasm-tier-up", "--no-wasm-dynamic-tiering", "--heap-growing-percent=40"])
    setFlagsFromString(flag);
}
