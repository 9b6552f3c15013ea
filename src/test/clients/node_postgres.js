// An application on node-postgres. It evaluates each line of its input, and answers with one line.
const assert = require("node:assert/strict");
const { randomUUID } = require("node:crypto");
const readline = require("node:readline");
const pg = require("pg");

const client = new pg.Client({ connectionString: process.env.DATABASE_URL });
const first = async (text, ...values) => (await client.query(text, values)).rows[0];

async function place() {
  const order = await first("INSERT INTO orders (code) VALUES ($1) RETURNING *", randomUUID());
  assert.equal(order.id + 1 - 1, order.id);
  await first("INSERT INTO lines (order_id) VALUES ($1)", order.id);

  const { id, ...rest } = { ...order, code: randomUUID() };
  const names = Object.keys(rest);
  const copy = await first(
    `INSERT INTO orders (${names}) VALUES (${names.map((_, n) => `$${n + 1}`)}) RETURNING id`,
    ...Object.values(rest),
  );
  assert.ok(copy.id > id);

  await first(
    "INSERT INTO orders (id, code) VALUES ($1, $2) ON CONFLICT (id) DO UPDATE SET note = 'upserted'",
    id,
    order.code,
  );
  const joined = await first("SELECT order_id, note FROM lines JOIN orders ON id = order_id WHERE id = $1", id);
  assert.deepEqual(joined, { order_id: id, note: "upserted" });
}

async function work() {
  await client.query("BEGIN");
  try {
    await place();
  } finally {
    await client.query("COMMIT");
  }
  return "ok";
}

async function main() {
  await client.connect();
  for await (const line of readline.createInterface({ input: process.stdin })) {
    try {
      console.log(String(await eval(line)));
    } catch (error) {
      console.log(String(error).replace(/\s+/g, " "));
    }
  }
  await client.end();
}

main();
