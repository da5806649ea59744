// Reads a Parquet file with Polars, or with arrow-rs as parquet-wasm has it, and prints its rows as duckdb.mjs does.
//
//   node parquet.mjs polars|arrow-rs FILE
//
// nodejs-polars stays at 0.24, since later ones need Node.js 22.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

const require = createRequire(import.meta.url);
const readers = {
  polars(file) {
    const pl = require("nodejs-polars");
    // Its own conversion to JavaScript would round 64-bit integers.
    const exact = (series) => (series.dtype.equals(pl.Int64) ? series.cast(pl.Utf8) : series);
    return pl.DataFrame(pl.readParquet(file).getColumns().map(exact)).toRecords();
  },
  "arrow-rs"(file) {
    const table = require("parquet-wasm").readParquet(readFileSync(file), { batchSize: 4096 });
    return require("apache-arrow").tableFromIPC(table.intoIPCStream()).toArray();
  },
};

const [reader, file] = process.argv.slice(2);
const needsString = (value) => typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value));
console.log(JSON.stringify(readers[reader](file), (_, value) => (needsString(value) ? String(value) : value)));
