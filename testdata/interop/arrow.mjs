// Reads Arrow IPC files with the apache-arrow package and prints their rows as duckdb.mjs does.
//
//   node arrow.mjs FILE...
import { readFileSync } from "node:fs";
import { tableFromIPC } from "apache-arrow";

const rows = process.argv.slice(2).flatMap((file) => tableFromIPC(readFileSync(file)).toArray());
const needsString = (value) => typeof value === "bigint" || (typeof value === "number" && !Number.isFinite(value));
console.log(JSON.stringify(rows, (_, value) => (needsString(value) ? String(value) : value)));
