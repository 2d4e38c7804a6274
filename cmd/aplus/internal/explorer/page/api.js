// Requests to the server, whose addresses are relative and so carry the token. Dropping a request cancels its statement.

let running = new AbortController();

// call returns the server's answer. Its error may have a place in the SQL.
export async function call(name, body = {}) {
  const { signal } = running;
  let response;
  try {
    response = await fetch(`api/${name}`, { method: "POST", body: JSON.stringify(body), signal });
  } catch (error) {
    throw signal.aborted ? error : new Error("aplus ui does not answer. Is it still running?");
  }
  if (response.status === 403) {
    throw new Error(await response.text());
  }
  const answer = await response.json();
  if (!response.ok) {
    throw Object.assign(new Error(answer.message), { place: answer.place });
  }
  return answer;
}

// cancel drops all requests under way.
export function cancel() {
  running.abort();
  running = new AbortController();
}
