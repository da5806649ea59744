// Runs SQL in DuckDB on two threads and prints the last statement's rows as a JSON array of objects.
// 64-bit integers and infinities are strings, since JSON numbers cannot hold them.
//
//   node duckdb.mjs [--time] SQL      --time prints only the seconds that the SQL took
import { DuckDBInstance } from "@duckdb/node-api";

const args = process.argv.slice(2);
const timed = args.includes("--time");
const [sql, ...extra] = args.filter((arg) => arg !== "--time");
if (!sql || extra.length > 0) {
  console.error("usage: node duckdb.mjs [--time] SQL");
  process.exit(2);
}

const instance = await DuckDBInstance.create(":memory:", { threads: "2", autoinstall_known_extensions: "false" });
const connection = await instance.connect();
try {
  const start = performance.now();
  const result = await connection.runAndReadAll(sql);
  const seconds = (performance.now() - start) / 1000;
  console.log(timed ? seconds.toFixed(4) : JSON.stringify(result.getRowObjectsJson()));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
