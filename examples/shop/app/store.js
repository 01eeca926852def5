// The shop's data: in PostgreSQL where DATABASE_URL is set, else in memory.

export function openStore(url) {
  return url ? postgresStore(url) : embeddedStore();
}

async function postgresStore(connectionString) {
  const { default: pg } = await import('pg');
  const pool = new pg.Pool({ connectionString });
  await pool.query(`
    create table if not exists sessions (id text primary key, username text not null);
    create table if not exists orders (id serial primary key, username text not null, cents integer not null)`);
  const rows = async (sql, ...values) => (await pool.query(sql, values)).rows;
  return {
    kind: 'PostgreSQL',
    addSession: (id, username) => rows('insert into sessions values ($1, $2)', id, username),
    userOf: async (id) => (await rows('select username from sessions where id = $1', id))[0]?.username,
    addOrder: async (username, cents) =>
      (await rows('insert into orders (username, cents) values ($1, $2) returning *', username, cents))[0],
    orders: () => rows('select * from orders order by id'),
  };
}

function embeddedStore() {
  const sessions = new Map();
  const orders = [];
  return {
    kind: 'embedded',
    addSession: (id, username) => sessions.set(id, username),
    userOf: (id) => sessions.get(id),
    addOrder: (username, cents) => orders[orders.push({ id: orders.length + 1, username, cents }) - 1],
    orders: () => orders,
  };
}
